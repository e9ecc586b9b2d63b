import { quote } from "../../../problem/errors.ts";
import { checkLimit } from "../../../problem/limits.ts";
import type { MeshData } from "../../types.ts";
import { type CellList, type MeshBuilder, MOST_GROUPS } from "../builder.ts";
import type { LabelIndex } from "../labelIndex.ts";
import { mergeRepeatedCells } from "../repeats.ts";
import { CUT_SHORT, type Scanner } from "../scanner.ts";
import { readPlainCells } from "./binaryCells.ts";
import { type GmshCell, gmshCellOf } from "./cells.ts";
import { BinaryFields, type Fields, TextFields } from "./fields.ts";
import { GmshModel } from "./model.ts";

const SAVE_AS = "Save it from Gmsh with `-format msh41`.";
const MOST_TAGS = 1_000_000;

export function readGmsh(scanner: Scanner, builder: MeshBuilder): MeshData {
  return new GmshReader(scanner, builder).read();
}

class GmshReader {
  private readonly scanner: Scanner;
  private readonly builder: MeshBuilder;
  private fields: Fields;
  private version = 0;
  private nodes: LabelIndex | undefined;
  private readonly model: GmshModel;
  /** In version 2, the first physical tag seen for each entity, by dimension. */
  private readonly firstTags = [0, 1, 2, 3].map(() => new Map<number, number>());
  private mayRepeatCells = false;

  constructor(scanner: Scanner, builder: MeshBuilder) {
    this.scanner = scanner;
    this.builder = builder;
    this.model = new GmshModel(builder);
    this.fields = new TextFields(scanner);
  }

  read(): MeshData {
    const { scanner } = this;
    for (scanner.skipSpace(); !scanner.atEnd; scanner.skipSpace()) {
      if (scanner.accept("$")) this.readSection(scanner.line());
      else scanner.skipLine();
    }
    this.model.finish();
    const data = this.builder.finish();
    return this.mayRepeatCells ? mergeRepeatedCells(data) : data;
  }

  private readSection(name: string): void {
    const { scanner } = this;
    const end = `$End${name}`;
    const isOld = this.version < 3;
    if (name === "MeshFormat") this.readFormat();
    else if (name === "NOD") scanner.fail(`This is version 1 of Gmsh's format, which is not read. ${SAVE_AS}`, 0);
    else if (name === "PhysicalNames") this.readNames();
    else if (name === "Entities" && !isOld) this.readEntities();
    else if (name === "PartitionedEntities") this.readPartitions();
    else if (name === "Nodes" || name === "ParametricNodes") {
      if (this.nodes) scanner.fail(`Nodes follow the elements, as when two files are joined. ${SAVE_AS}`);
      if (isOld) this.readNodeList(name === "ParametricNodes");
      else this.readNodeBlocks();
    } else if (name === "Elements") {
      this.nodes ??= this.builder.indexNodes();
      if (isOld) this.readElementList(this.nodes);
      else this.readElementBlocks(this.nodes);
    } else {
      const found = scanner.bytes.indexOf(end, scanner.position);
      if (found < 0) scanner.fail(`The section ${quote(`$${name}`)} never ends. ${CUT_SHORT}`, scanner.position - 1);
      scanner.position = found;
    }
    const start = scanner.position;
    scanner.skipSpace();
    if (scanner.line() === end) return;
    scanner.position = start;
    scanner.failExpecting(`${quote(end)}, after as many items as the section declares,`);
  }

  private readFormat(): void {
    const { scanner } = this;
    this.version = scanner.real();
    const [isBinary, sizeBytes] = [scanner.integer(), scanner.integer()];
    if (![2, 2.1, 2.2, 4, 4.1].includes(this.version)) {
      scanner.fail(`Version ${this.version} of Gmsh's format is not read. ${SAVE_AS}`);
    }
    if (isBinary && sizeBytes !== 8 && !(sizeBytes === 4 && this.version === 4.1)) {
      scanner.fail(`Binary numbers of ${sizeBytes} bytes are not read. Save the file as text.`);
    }
    scanner.skipLine();
    if (isBinary) this.fields = new BinaryFields(scanner, sizeBytes);
  }

  private readNames(): void {
    const { scanner } = this;
    for (let left = scanner.checkCount(scanner.integer(), 4, "names"); left > 0; left--) {
      const [dimension, tag] = [scanner.integer(), scanner.integer()];
      const name = scanner.line().replace(/^"(.*)"$/, "$1");
      if (name) this.model.nameGroup(dimension, tag, name);
    }
  }

  private count(what: string, leastBytesEach: number): number {
    return this.scanner.checkCount(this.fields.size(), leastBytesEach, what);
  }

  private readTags(count = this.fields.size()): number[] {
    checkLimit(
      this.scanner.checkCount(count, 2, "tags"),
      MOST_TAGS,
      "tags on one entity",
      "",
      "Save it in format 2.2.",
    );
    return Array.from({ length: count }, () => this.fields.int());
  }

  /** `readParent` reads what a partitioned entity has more, and returns the dimension of the entity it was cut from. */
  private readEntities(readParent?: () => number): void {
    const { fields, scanner } = this;
    const counts = Array.from({ length: 4 }, () => this.count("entities", 8));
    this.model.forgetEntities();
    counts.forEach((count, dimension) => {
      for (let i = 0; i < count; i++) {
        const tag = fields.int();
        const isInterface = readParent && readParent() !== dimension;
        // The bounds of an empty entity can be written as numbers that overflow.
        for (let k = dimension === 0 && this.version > 4 ? 3 : 6; k > 0; k--) {
          if (scanner.isBinary) fields.real();
          else scanner.skipWord();
        }
        const physicalTags = this.readTags();
        this.model.addEntity(dimension, tag, isInterface ? [] : physicalTags);
        if (dimension > 0) this.readTags();
      }
    });
  }

  private readPartitions(): void {
    const { fields, scanner } = this;
    const start = scanner.position;
    const readCount = () => (this.version > 4 ? fields.size() : fields.int());
    const declared = readCount();
    for (let left = scanner.checkCount(2 * readCount(), 2, "ghost entities"); left > 0; left--) fields.int();
    const held = new Set<number>();
    this.readEntities(() => {
      const [parentDimension] = [fields.int(), fields.int()];
      const partitions = this.readTags(readCount());
      if (partitions.length === 1) held.add(partitions[0]);
      return parentDimension;
    });
    if (held.size >= declared) return;
    scanner.fail(
      `The file holds ${held.size} of the mesh's ${declared} partitions. Save the whole mesh in one file.`,
      start,
    );
  }

  private readNode(label: number, parameterCount: number): void {
    const { fields } = this;
    this.builder.addNode(label, fields.real(), fields.real(), fields.real());
    for (let k = 0; k < parameterCount; k++) fields.real();
  }

  private readNodeList(isParametric: boolean): void {
    const { fields, scanner } = this;
    const count = scanner.checkCount(scanner.integer(), 8, "nodes");
    scanner.skipLine();
    for (let i = 0; i < count; i++) {
      this.readNode(fields.int(), 0);
      if (isParametric) {
        const [dimension] = [fields.int(), fields.int()];
        for (let k = 0; k < dimension % 3; k++) fields.real();
      }
      fields.endRow();
    }
  }

  /** The frame that nodes and elements share from version 4. `kind` is the parametric flag or the type of element. */
  private readBlocks(
    what: string,
    read: (dimension: number, entity: number, kind: number, count: number) => void,
  ): void {
    const { fields, scanner } = this;
    const start = scanner.position;
    const [blockCount, declared] = [this.count("blocks", 8), this.count(what, 4)];
    if (this.version > 4) for (let k = 0; k < 2; k++) fields.size();
    let total = 0;
    for (let block = 0; block < blockCount; block++) {
      const [first, second, kind, count] = [fields.int(), fields.int(), fields.int(), this.count(what, 4)];
      fields.endRow();
      if (this.version > 4) read(first, second, kind, count);
      else read(second, first, kind, count);
      total += count;
    }
    if (total !== declared)
      scanner.fail(`The file declares ${declared} ${what} but holds ${total}. ${CUT_SHORT}`, start);
  }

  private readSizes(count: number): Float64Array {
    const sizes = new Float64Array(count);
    for (let i = 0; i < count; i++) sizes[i] = this.fields.size();
    return sizes;
  }

  private readNodeBlocks(): void {
    const { fields } = this;
    this.readBlocks("nodes", (dimension, _, isParametric, count) => {
      this.builder.reserveNodes(this.scanner.checkCount(count, 8, "nodes"));
      const labels = this.version > 4 ? this.readSizes(count) : undefined;
      for (let i = 0; i < count; i++) {
        this.readNode(labels ? labels[i] : fields.int(), isParametric ? dimension : 0);
        fields.endRow();
      }
    });
  }

  private cellOf(type: number): GmshCell {
    return (
      gmshCellOf(type) ??
      this.scanner.fail(
        `Gmsh's element type ${type} is not supported. Mesh with complete elements of order up to 8 in 2D, 4 in 3D and 2 for pyramids.`,
      )
    );
  }

  private readCell(list: CellList, slots: Int32Array, label: number, nodes: LabelIndex): void {
    const { fields, builder } = this;
    const hasWideLabels = this.version > 4;
    const start = list.add(label);
    const { values } = list.nodes;
    for (let k = 0; k < slots.length; k++) {
      values[start + slots[k]] = builder.nodeOf(nodes, hasWideLabels ? fields.size() : fields.int(), label);
    }
    fields.endRow();
  }

  private readElementBlocks(nodes: LabelIndex): void {
    const { fields, builder } = this;
    this.readBlocks("elements", (_, entity, kind, count) => {
      const { element, slots } = this.cellOf(kind);
      const list = builder.cellsOf(element);
      const first = list.count;
      list.reserve(this.scanner.checkCount(count, 2 * slots.length, "elements"));
      const read = this.version > 4 && fields.isPlain ? readPlainCells(this.scanner, count, list, slots, nodes) : 0;
      for (let i = read; i < count; i++)
        this.readCell(list, slots, this.version > 4 ? fields.size() : fields.int(), nodes);
      for (const group of this.model.groupsOfBlock(element.shape.dimension, entity))
        builder.addToGroup(group, list, first, count);
    });
  }

  /** Version 2 gives each element one physical tag, so it repeats the elements of an entity that has several. */
  private readElementList(nodes: LabelIndex): void {
    const { fields, scanner, builder } = this;
    const count = scanner.checkCount(scanner.integer(), 8, "elements");
    scanner.skipLine();
    let [kind, tagCount, leftInBlock] = [0, 0, 0];
    let run: ReturnType<GmshReader["startRun"]> | undefined;
    for (let i = 0; i < count; i++) {
      while (scanner.isBinary && leftInBlock <= 0) {
        kind = fields.int();
        leftInBlock = fields.int();
        tagCount = fields.int();
      }
      leftInBlock--;
      const label = fields.int();
      if (!scanner.isBinary) {
        kind = fields.int();
        tagCount = fields.int();
      }
      const tag = tagCount > 0 ? Math.abs(fields.int()) : 0;
      const entity = tagCount > 1 ? fields.int() : 0;
      for (let k = 2; k < tagCount; k++) fields.int();
      if (run?.kind !== kind || run.tag !== tag || run.entity !== entity) run = this.startRun(kind, tag, entity);
      if (run.group) builder.addToGroup(run.group, run.list, run.list.count);
      this.readCell(run.list, run.slots, label, nodes);
    }
  }

  /** What a run of elements with the same type and tags has in common. */
  private startRun(kind: number, tag: number, entity: number) {
    const { element, slots } = this.cellOf(kind);
    const { dimension } = element.shape;
    const firstTags = this.firstTags[dimension];
    this.mayRepeatCells ||= (firstTags.get(entity) ?? tag) !== tag || firstTags.size > MOST_GROUPS;
    if (!this.mayRepeatCells) firstTags.set(entity, tag);
    const group = tag === 0 ? undefined : this.model.groupOf(dimension, tag);
    return { kind, tag, entity, slots, list: this.builder.cellsOf(element), group };
  }
}
