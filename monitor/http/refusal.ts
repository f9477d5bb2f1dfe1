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

/** Refuses input of another shape, with this advice. */
export function read<Value>(schema: z.ZodType<Value>, input: unknown, advice: string): Value {
  const result = schema.safeParse(input);
  if (!result.success) throw new Refusal(400, advice);
  return result.data;
}
