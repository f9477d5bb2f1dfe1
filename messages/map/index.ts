import { translators } from "../translator.ts";
import { en } from "./en.ts";
import { es } from "./es.ts";

export const mapMessages = translators({ en, es });
