import { translators } from "../translator.ts";
import { en } from "./en.ts";
import { es } from "./es.ts";

export const serviceMessages = translators({ en, es });
