/** Reads files on a second core. See `read-in-thread.ts`. */
import { once } from "node:events";
import { parentPort, workerData } from "node:worker_threads";
import { Calendar } from "../domain/calendar.ts";
import { BicistreamError } from "../domain/errors.ts";
import { TextSet } from "../domain/text-set.ts";
import { openInput } from "../producers/input/input.ts";
import { Intake } from "../producers/replay/intake.ts";
import { packSteps } from "../producers/replay/packed-step.ts";
import { asRead, type Step } from "../producers/replay/timeline.ts";
import type { ReaderNews, ReaderOrders } from "./read-in-thread.ts";

/** About a thousand trips. */
const STEPS_PER_MESSAGE = 4;
const MOST_MESSAGES_AHEAD = 128;

const port = parentPort!;
const { paths, ...files }: ReaderOrders = workerData;
const intake = new Intake();
const users = new TextSet();
const tell = (news: ReaderNews, ...moved: ArrayBuffer[]) => port.postMessage(news, moved);
let ahead = 0;
port.on("message", () => ahead--);

async function send(steps: readonly Step[]): Promise<void> {
  const step = packSteps(steps, users);
  tell({ step }, step.startsMs.buffer, step.fields.buffer);
  for (ahead++; ahead >= MOST_MESSAGES_AHEAD; ) await once(port, "message");
}

try {
  const calendar = new Calendar(files.timeZone);
  // The main thread has opened the same paths, and has told the user what it skipped.
  const input = await openInput(paths, { ...files, calendar, note() {} });
  try {
    const steps: Step[] = [];
    for await (const step of asRead(input.sources, intake)) {
      if (steps.push(step) === STEPS_PER_MESSAGE) await send(steps.splice(0));
    }
    await send(steps);
  } finally {
    await input.close();
  }
  tell({ notes: intake.notes(calendar) });
} catch (error) {
  if (!(error instanceof BicistreamError)) throw error;
  tell({ code: error.code, message: error.message });
}
