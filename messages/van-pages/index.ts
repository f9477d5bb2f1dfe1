import { translators } from "../translator.ts";
import { en } from "./en.ts";
import { es } from "./es.ts";

export const vanPageMessages = translators({ en, es });
