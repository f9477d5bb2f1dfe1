import { mapMessages } from "../../messages/map/index.ts";
import { language } from "../language.ts";

/** The words of the maps and charts, in the page's language. */
export const say = mapMessages(language);
