/** Reads files on a second core. See `wiring/read-in-thread.ts`. */
import { once } from "node:events";
import { parentPort, workerData } from "node:worker_threads";
import { Calendar } from "../domain/calendar.ts";
import { BicistreamError } from "../domain/errors.ts";
import { TextSet } from "../domain/text-set.ts";
import { openInput } from "../producers/input/input.ts";
import { Intake } from "../producers/replay/intake.ts";
import { StepPacker } from "../producers/replay/packed-step.ts";
import { asRead } from "../producers/replay/timeline.ts";
import type { ReaderNews, ReaderOrders } from "./wiring/read-in-thread.ts";

const STEP_SIZE = 2000;
const MOST_STEPS_AHEAD = 64;

const port = parentPort!;
const { paths, timeZone }: ReaderOrders = workerData;
const packer = new StepPacker(new TextSet());
const tell = (news: ReaderNews, ...moved: ArrayBuffer[]) => port.postMessage(news, moved);
let ahead = 0;
port.on("message", () => ahead--);

async function send(): Promise<void> {
  const step = packer.take();
  tell({ step }, step.startsMs.buffer, step.fields.buffer);
  for (ahead++; ahead >= MOST_STEPS_AHEAD; ) await once(port, "message");
}

try {
  // The main thread has opened the same paths, and has told the user what it skipped.
  const input = await openInput(paths, { calendar: new Calendar(timeZone), note() {} });
  try {
    for await (const step of asRead(input.sources, new Intake())) {
      packer.add(step);
      if (packer.size >= STEP_SIZE) await send();
    }
    await send();
  } finally {
    await input.close();
  }
  tell({ ended: true });
} catch (error) {
  if (!(error instanceof BicistreamError)) throw error;
  tell({ code: error.code, message: error.message });
}
