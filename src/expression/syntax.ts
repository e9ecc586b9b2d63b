import { createRequire } from "node:module";

/** What jsep builds, with the place where each operand starts. */
export type Syntax = { start?: number } & (
  | { type: "Literal"; value: unknown }
  | { type: "Identifier"; name: string }
  | { type: "UnaryExpression"; operator: string; argument: Syntax }
  | { type: "BinaryExpression"; operator: string; left: Syntax; right: Syntax }
  | { type: "ConditionalExpression"; test: Syntax; consequent: Syntax; alternate: Syntax }
  | { type: "CallExpression"; callee: Syntax; arguments: Syntax[] }
  | { type: "Compound"; body: Syntax[] }
  | { type: "MemberExpression" | "ArrayExpression" | "SequenceExpression" | "ThisExpression" }
);

/** A fault at an offset into the text. */
export class SyntaxFault extends Error {
  readonly offset: number;

  constructor(offset: number, message: string) {
    super(message);
    this.offset = offset;
  }
}

interface Parser {
  index: number;
  readonly expr: string;
  parse(): Syntax;
  gobbleSpaces(): void;
  gobbleToken(): Syntax | false;
}

// jsep's typings describe neither its parser class nor its ES module.
const { Jsep }: { Jsep: new (text: string) => Parser } = createRequire(import.meta.url)("jsep");

/** Takes a power as part of its operand, so that −x^2 is −(x^2) and powers bind to the right. */
class MathParser extends Jsep {
  private depthLeft: number;

  constructor(text: string, mostDepth: number) {
    super(text);
    this.depthLeft = mostDepth;
  }

  override gobbleToken(): Syntax | false {
    this.gobbleSpaces();
    const start = this.index;
    if (--this.depthLeft < 0) throw new SyntaxFault(start, "It is nested too deeply. Name its parts as parameters.");
    const operand = super.gobbleToken();
    const token = operand && this.withExponent({ ...operand, start: operand.start ?? start });
    this.depthLeft++;
    return token;
  }

  private withExponent(base: Syntax): Syntax {
    this.gobbleSpaces();
    const sign = ["^", "**"].find((text) => this.expr.startsWith(text, this.index));
    if (!sign) return base;
    this.index += sign.length;
    const exponent = this.gobbleToken();
    if (!exponent) throw new SyntaxFault(this.index, "An exponent is missing.");
    return { type: "BinaryExpression", operator: "^", left: base, right: exponent, start: base.start };
  }
}

/** jsep reads these as no names. */
const KEYWORDS = ["true", "false", "null", "this"];

export function parseSyntax(text: string, mostDepth: number): Syntax {
  // Fields and quantities are mostly plain names.
  if (/^[a-z]\w*$/i.test(text) && !KEYWORDS.includes(text)) return { type: "Identifier", name: text, start: 0 };
  const parser = new MathParser(text, mostDepth);
  try {
    return parser.parse();
  } catch (error) {
    if (error instanceof SyntaxFault) throw error;
    const { description = "It cannot be read" } = error as { description?: string };
    throw new SyntaxFault(parser.index, `${description.trim()}.`);
  }
}
