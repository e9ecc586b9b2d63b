import { CUT_SHORT, type Scanner } from "../scanner.ts";

/** The numbers of a Gmsh section, named by their type in a binary file. */
export interface Fields {
  /** Binary and little-endian, with sizes of 64 bits. */
  readonly isPlain: boolean;
  int(): number;
  size(): number;
  real(): number;
  /** Checks that a row of a text file holds no more. */
  endRow(): void;
}

export class TextFields implements Fields {
  readonly isPlain = false;
  private readonly scanner: Scanner;

  constructor(scanner: Scanner) {
    this.scanner = scanner;
  }

  int(): number {
    return this.scanner.integer();
  }

  size(): number {
    return this.scanner.integer();
  }

  real(): number {
    return this.scanner.real();
  }

  endRow(): void {
    if (this.scanner.atLineEnd()) return;
    this.scanner.fail(
      "This line holds too many numbers, or the one before it too few. Correct it or export the file again.",
    );
  }
}

export class BinaryFields implements Fields {
  readonly isPlain: boolean;
  private readonly scanner: Scanner;
  private readonly view: DataView;
  private readonly sizeBytes: number;
  private readonly isLittleEndian: boolean;

  /** Reads the integer 1 by which the file shows its byte order. */
  constructor(scanner: Scanner, sizeBytes: number) {
    this.scanner = scanner;
    this.view = new DataView(scanner.bytes.buffer, scanner.bytes.byteOffset, scanner.bytes.length);
    this.sizeBytes = sizeBytes;
    this.isLittleEndian = scanner.bytes[scanner.position] === 1;
    this.isPlain = this.isLittleEndian && sizeBytes === 8;
    scanner.isBinary = true;
    if (this.int() !== 1)
      scanner.fail("The binary data is damaged. Send the file unchanged, as `curl --data-binary` does.");
  }

  int(): number {
    return this.view.getInt32(this.advance(4), this.isLittleEndian);
  }

  size(): number {
    const { view, isLittleEndian, sizeBytes } = this;
    const start = this.advance(sizeBytes);
    const first = view.getUint32(start, isLittleEndian);
    if (sizeBytes === 4) return first;
    const second = view.getUint32(start + 4, isLittleEndian);
    const high = isLittleEndian ? second : first;
    const low = isLittleEndian ? first : second;
    return high === 0 ? low : high * 2 ** 32 + low;
  }

  real(): number {
    return this.view.getFloat64(this.advance(8), this.isLittleEndian);
  }

  endRow(): void {}

  private advance(byteCount: number): number {
    const { scanner } = this;
    const start = scanner.position;
    if (start + byteCount > scanner.bytes.length)
      scanner.fail(`The file ends in the middle of a section. ${CUT_SHORT}`);
    scanner.position = start + byteCount;
    return start;
  }
}
