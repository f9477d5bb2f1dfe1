/** Turns the ICU messages of one area, such as `notices/`, into a typed function for each language. */
import { IntlMessageFormat } from "intl-messageformat";
import { entry } from "../common/collections.ts";
import { type Language, LOCALES } from "../domain/language.ts";

type Messages = Readonly<Record<string, string>>;

/** The type of another language's file: the same keys as the English one. */
export type Translation<English> = { readonly [Key in keyof English]: string };

/** Each brace in a message switches between text and an argument. This type tracks the closing braces of a piece. */
type IsTextAfter<Piece, InText> = Piece extends `${string}}${infer Rest}`
  ? IsTextAfter<Rest, InText extends true ? false : true>
  : InText;

/** A plain `{name}` takes no number, because it would be written without the language's separators. */
type Argument<Head extends string> = Head extends `${infer Name}, ${infer Kind}`
  ? Record<Name, Kind extends `select,${string}` ? string | boolean : number>
  : Record<Head, string>;

type Values<Message, InText = true, Found = unknown> = Message extends `${infer Before}{${infer Rest}`
  ? IsTextAfter<Before, InText> extends true
    ? Values<Rest, false, Found & (Rest extends `${infer Head}}${string}` ? Argument<Head> : never)>
    : Values<Rest, true, Found>
  : Found;

/** For a union of keys, the values must be enough for each of their messages. */
type ValuesOfAll<Message> = (Message extends unknown ? (values: Values<Message>) => void : never) extends (
  values: infer All,
) => void
  ? All
  : never;

export type Given<Message> = unknown extends ValuesOfAll<Message> ? [] : [values: ValuesOfAll<Message>];

export type Translator<English extends Messages> = <Key extends keyof English>(
  key: Key,
  ...values: Given<English[Key]>
) => string;

export function translators<English extends Messages>(
  files: { en: English } & Record<Language, Translation<NoInfer<English>>>,
): (language: Language) => Translator<English> {
  const made = new Map<Language, Translator<English>>();
  return (language) => entry(made, language, () => translator(files[language], LOCALES[language]));
}

function translator<English extends Messages>(messages: Translation<English>, locale: string): Translator<English> {
  const parsed = new Map<keyof English, IntlMessageFormat>();
  return (key: keyof English, values?: unknown) => {
    const message = entry(parsed, key, () => new IntlMessageFormat(messages[key], locale, {}, { ignoreTag: true }));
    return [message.format<object>(values as Record<string, object>)].flat().join("");
  };
}
