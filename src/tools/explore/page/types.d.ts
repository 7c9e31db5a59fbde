// The types of the JSON that the Rust files in the parent folder write, and the types that the
// scripts share.

/**
 * A source range. Lines are numbered from 0 through all the files, and columns count characters
 * from 0.
 */
type Span = [line: number, column: number, lastLine: number, endColumn: number];

/**
 * The origin of a row: a span followed by the lines of the calls through which it was inlined, or
 * "all" for the whole program, or null if there is none.
 */
type Place = [...Span, ...calls: number[]] | "all" | null;

/** Consecutive rows that have the same origin. */
type Run = [place: Place, ...texts: string[]];

/** A part of a source line, with or without a syntax colour. */
type Segment = string | [colour: string, text: string];

interface ProgramDiagnostic {
  severity: "error" | "warning";
  code: string;
  message: string;
  /** The labels, starting with the primary one. */
  labels: { span: Span; text: string }[];
  remarks: string[];
}

/** The layout of a control-flow graph. Lengths are in tenths of the font size. */
interface Picture {
  name: string;
  size: [width: number, height: number];
  blocks: { box: [left: number, top: number, width: number, height: number]; runs: Run[] }[];
  arrows: Arrow[];
}

interface Arrow {
  points: [x: number, y: number][];
  condition: boolean | null;
  leadsBack: boolean;
}

interface PassHistory {
  name: string;
  start: Run[];
  steps: { pass: string; summary: string; edits: Edit[] }[];
}

/** A change in which `runs` replace `count` old rows from index `start`. */
type Edit = [start: number, count: number, runs: Run[]];

interface Content {
  notice?: string;
  runs?: Run[];
  graphs?: Picture[];
  histories?: PassHistory[];
}

interface Stage {
  name: string;
  about: string;
  /**
   * The id of the stage's Content element, or one id for each optimisation level. The list is empty
   * if errors stop the compiler before this stage.
   */
  contents: string[];
}

interface PageData {
  title: string;
  language: string;
  level: number;
  files: { name: string; lines: Segment[][] }[];
  reports: ProgramDiagnostic[];
  omittedReports: number;
  stages: Stage[];
}

interface Row {
  text: string;
  place: Place;
  change?: "added" | "removed";
}

/** The content of a pane. The element of each row has the row's index in `data-row`. */
interface View {
  element: HTMLElement;
  rows: Row[];
  rowElement(index: number): HTMLElement;
}

/** A stage that shows one function at a time. */
interface FunctionViewer {
  /** The functions, each with the runs that identify its source lines. */
  functions: { name: string; runs: Run[] }[];
  tools: HTMLElement[];
  show(index: number): void;
  /** Moves forwards by `distance` passes, or backwards if `distance` is negative. */
  step?(distance: number): void;
}
