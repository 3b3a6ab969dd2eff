import type { InputError } from "../../errors.js";
import { excerpt } from "../../words.js";
import { damaged } from "../messages.js";
import { parseNumber } from "./number.js";

/** Reads a text format word by word or line by line. Blank lines and "#" comments are passed over. */
export class TextReader {
  /** The offset of the next character. */
  at = 0;
  private readonly words = /\S+/g;

  constructor(
    readonly text: string,
    readonly path: string,
  ) {}

  fail(cause: string): InputError {
    let line = 1;
    for (let at = this.text.indexOf("\n"); at >= 0 && at < this.at; at = this.text.indexOf("\n", at + 1)) line++;
    return damaged(this.path, `Line ${line}: ${cause}`);
  }

  /** The rest of the current line. */
  rest(): string {
    const end = this.text.indexOf("\n", this.at);
    return this.text.slice(this.at, (this.at = end < 0 ? this.text.length : end));
  }

  /** Undefined at the end of the text. */
  next(): string | undefined {
    for (;;) {
      this.words.lastIndex = this.at;
      const match = this.words.exec(this.text);
      this.at = match ? this.words.lastIndex : this.text.length;
      if (!match?.[0].startsWith("#")) return match?.[0];
      this.rest();
    }
  }

  peek(): string | undefined {
    const { at } = this;
    const word = this.next();
    this.at = at;
    return word;
  }

  word(): string {
    const word = this.next();
    if (word === undefined) throw this.fail("the file ends too soon.");
    return word;
  }

  /** The next word and those after it on its line. */
  line(): string[] {
    return (this.word() + this.rest()).split("#", 1)[0].trim().split(/\s+/);
  }

  number(word = this.word()): number {
    const value = parseNumber(word);
    if (Number.isNaN(value)) throw this.fail(`${excerpt(word)} is not a finite number.`);
    return value;
  }

  /** A number of things to come. Each takes at least two characters, which bounds what a header can make us allocate. */
  count(word = this.word()): number {
    if (!/^\d+$/.test(word)) throw this.fail(`${excerpt(word)} is not a count.`);
    this.expect(Number(word));
    return Number(word);
  }

  numbers(count: number): Float64Array {
    this.expect(count);
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) values[i] = this.number();
    return values;
  }

  /** The numbers on the next line, which must have at least `least`. */
  numberLine(least: number): number[] {
    const words = this.line();
    if (words.length < least) throw this.fail(`there are ${words.length} numbers, but ${least} are needed.`);
    return words.map((word) => this.number(word));
  }

  /** Refuses anything left over: it shows that a count in the header was too small. */
  end(): void {
    const word = this.next();
    if (word !== undefined) throw this.fail(`${excerpt(word)} follows the last entry that the header announces.`);
  }

  private expect(count: number): void {
    if (!(2 * count <= this.text.length - this.at + 1)) {
      throw this.fail(`${count} entries are announced, but the file is too short to hold them.`);
    }
  }
}
