// Frees a buffer at once. The garbage collector lets tens of megabytes of them pile up first, and each then costs
// fresh pages from the system.

let closedPort: MessagePort | undefined;

/** The chunk is empty afterwards, unless it shares its memory with others. */
export function freeBuffer({ buffer, byteLength }: Uint8Array): void {
  if (!(buffer instanceof ArrayBuffer) || byteLength !== buffer.byteLength) return;
  if (!closedPort) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  // A message takes the memory with it, and a closed port drops the message. Node 20 has no `buffer.transfer(0)`.
  closedPort.postMessage(null, [buffer]);
}
