import type { z } from "zod";

/** A request that is not granted. Its message is a whole sentence for the client. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Parses the input. If it does not fit the schema, refuses the request with this advice. */
export function read<Value>(schema: z.ZodType<Value>, input: unknown, advice: string): Value {
  const result = schema.safeParse(input);
  if (!result.success) throw new Refusal(400, advice);
  return result.data;
}
