// The data that the Rust files beside this folder write, and what the scripts share.

/** Lines count from 0 through all the files, and columns from 0 in characters. */
type Span = [line: number, column: number, lastLine: number, endColumn: number];

/** A span and the lines of the calls that inlined it, or the whole program, or nothing. */
type Place = [...Span, ...calls: number[]] | "all" | null;

type Run = [place: Place, ...texts: string[]];

type Segment = string | [colour: string, text: string];

interface ProgramDiagnostic {
  severity: "error" | "warning";
  code: string;
  message: string;
  /** The first is where the fault is. */
  labels: { span: Span; text: string }[];
  remarks: string[];
}

/** Lengths are in tenths of the font's size. */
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

/** So many of the old rows give way to these. */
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
  /** The ids of one Content, or of one for each level. None if the program does not get here. */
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

/** What fills a pane. Each row's element has its index as `data-row`. */
interface View {
  element: HTMLElement;
  rows: Row[];
  rowElement(index: number): HTMLElement;
}

/** A stage that shows one function at a time. */
interface FunctionViewer {
  /** Each function, with the runs that say which lines it is made of. */
  functions: { name: string; runs: Run[] }[];
  tools: HTMLElement[];
  show(index: number): void;
  /** Goes so many passes on. */
  step?(distance: number): void;
}
