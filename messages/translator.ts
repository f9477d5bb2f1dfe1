/** Turns the ICU messages of one area, such as `notices/`, into a typed function for each language. */
import { IntlMessageFormat } from "intl-messageformat";
import { type Language, LOCALES } from "../domain/language.ts";
import { entry } from "../domain/maps.ts";

type Messages = Readonly<Record<string, string>>;

/** The type of another language's file: the same keys as the English one. */
export type Translation<English> = { readonly [Key in keyof English]: string };

/** Each brace of a message leads from text into an argument, or back. This follows the closing ones. */
type IsTextAfter<Piece, InText> = Piece extends `${string}}${infer Rest}`
  ? IsTextAfter<Rest, InText extends true ? false : true>
  : InText;

/** A plain `{name}` takes no number, because it would be written without the language's separators. */
type Argument<Head extends string, Text> = Head extends `${infer Name}, ${infer Kind}`
  ? Record<Name, Kind extends `select,${string}` ? string | boolean : number>
  : Record<Head, Text>;

type Values<Message, Text, InText = true, Found = unknown> = Message extends `${infer Before}{${infer Rest}`
  ? IsTextAfter<Before, InText> extends true
    ? Values<Rest, Text, false, Found & (Rest extends `${infer Head}}${string}` ? Argument<Head, Text> : never)>
    : Values<Rest, Text, true, Found>
  : Found;

/** For a choice of keys, the values that all of them need. */
type ValuesOfAll<Message, Text> = (Message extends unknown ? (values: Values<Message, Text>) => void : never) extends (
  values: infer All,
) => void
  ? All
  : never;

type Given<Message, Text> = unknown extends ValuesOfAll<Message, Text> ? [] : [values: ValuesOfAll<Message, Text>];

export interface Translator<English extends Messages> {
  <Key extends keyof English>(key: Key, ...values: Given<English[Key], string>): string;
  /** For a sentence with markup inside: a plain argument may be an element, which keeps its place in the list. */
  parts<Key extends keyof English>(key: Key, ...values: Given<English[Key], string | object>): (string | object)[];
}

export function translators<English extends Messages>(
  files: { en: English } & Record<Language, Translation<NoInfer<English>>>,
): (language: Language) => Translator<English> {
  const made = new Map<Language, Translator<English>>();
  return (language) => entry(made, language, () => translator(files[language], LOCALES[language]));
}

function translator<English extends Messages>(messages: Translation<English>, locale: string): Translator<English> {
  const parsed = new Map<keyof English, IntlMessageFormat>();
  const parts = (key: keyof English, values?: unknown) => {
    const message = entry(parsed, key, () => new IntlMessageFormat(messages[key], locale, {}, { ignoreTag: true }));
    return [message.format<object>(values as Record<string, object>)].flat();
  };
  return Object.assign((key: keyof English, values?: unknown) => parts(key, values).join(""), { parts });
}
