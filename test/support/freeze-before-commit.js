// Loaded into a command with --import. It stops the process just before its nth commit would leave for the broker.
import { writeSync } from "node:fs";
import { Socket } from "node:net";

const END_TXN = 26;
const { write } = Socket.prototype;
let left = Number(process.env.FREEZE_BEFORE_COMMIT);

Socket.prototype.write = function (bytes, ...rest) {
  const isRequest = Buffer.isBuffer(bytes) && bytes.length > 6 && bytes.readInt32BE(0) === bytes.length - 4;
  if (isRequest && bytes.readInt16BE(4) === END_TXN && --left === 0) {
    writeSync(1, "frozen\n");
    process.kill(process.pid, "SIGSTOP");
  }
  return write.call(this, bytes, ...rest);
};
