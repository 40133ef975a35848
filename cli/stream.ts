/** Standard output or error, written so that nothing is lost unnoticed. */
import { once } from "node:events";
import { fstatSync, writeFileSync } from "node:fs";
import { hasCode } from "../node/files.js";

/** Keeps the stream's own `write`, so that it still works after that has been replaced. */
export class Stream {
  /** What kept some of the text from being written. A reader that has left, as `head` does, is no fault. */
  fault: Error | undefined;
  /** False once nothing more can be written. */
  isOpen = true;
  private readonly send: NodeJS.WriteStream["write"];
  private readonly isFile: boolean;

  constructor(private readonly stream: NodeJS.WriteStream & { readonly fd: number }) {
    this.send = stream.write.bind(stream);
    const kind = fstatSync(stream.fd);
    this.isFile = kind.isFile() || (kind.isCharacterDevice() && !stream.isTTY);
    stream.on("error", (error) => this.close(error));
  }

  /** False if the caller should wait for `drained`. */
  write(text: string): boolean {
    if (!this.isOpen) return true;
    if (!this.isFile) return this.send(text);
    try {
      // Node's stream for a file takes a write that was cut short, as by a full disk, for a whole one.
      writeFileSync(this.stream.fd, text);
    } catch (error) {
      this.close(error as Error);
    }
    return true;
  }

  async drained(): Promise<void> {
    await once(this.stream, "drain").catch(() => {});
  }

  /** Waits until all is out, and any fault is known. */
  async flushed(): Promise<void> {
    if (this.isOpen && !this.isFile) await new Promise((done) => this.send("", () => setImmediate(done)));
  }

  private close(error: Error): void {
    if (this.isOpen && !hasCode(error, "EPIPE")) this.fault = error;
    this.isOpen = false;
  }
}
