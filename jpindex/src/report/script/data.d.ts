// The JSON that the Rust modules beside this folder write. Rates and weights are fractions, dates
// are ISO, and a list "by variant" is price, total, net.

type Lang = "en" | "ja";
type Both = Record<Lang, string>;
type Span = [from: string, to: string];
type Decision = "add" | "keep" | "delete" | "out";
type Child = Node | string | null | undefined | false;

/** A heading starts with `>` for figures, `~` for prose or `=` for bars. */
type Column<Row> = [
  heading: string,
  cell: (row: Row, at: number) => Child,
  sorting?: { name: string; value: (row: Row) => number | null | undefined },
];

interface TableOptions<Row> {
  /** What the address calls it while it is expanded. */
  id?: string;
  limit?: number;
  style?: string;
  /** Whether two of it fit side by side on paper. */
  isNarrow?: boolean;
  /** Headings above the headings, each over some columns. */
  groups?: [name: string, columns: number][];
  rowStyle?: (row: Row) => string;
  /** A further row to put under one. */
  under?: (row: Row) => HTMLElement | false;
}

interface Data {
  asOf: string;
  isSample: boolean;
  indices: Index[];
  stocks: Record<string, [english: string, japanese: string, sector: string | null] | undefined>;
  periods?: Period[];
  sweep?: Sweep;
  flows?: Flows;
  orders?: Orders;
}

interface Period {
  name: string;
  span: Span;
  /** In the order of the page's indices. */
  figures: (Figures | null)[];
}

interface Index {
  id: string;
  name: Both;
  about: Both;
  hasRulebook: boolean;
  ranking: Ranking | null;
  reviews: Review[];
  history: Past;
  afterCost?: {
    cost: number;
    level: number;
    figures: Record<"total_return" | "annual_return" | "volatility" | "drawdown", number | null>;
  };
  benchmark?: Benchmark;
}

interface Benchmark {
  name: Both;
  figures: {
    from: string;
    to: string;
    excess_return: number;
    tracking_error: number | null;
    information_ratio: number | null;
    beta: number | null;
    active_share: number;
  };
  /** The effects are allocation, selection and dividends. */
  sectors: [name: string, effects: number[]][];
  stocks: [code: string, effects: number[]][];
}

interface Figures {
  span: Span;
  /** By variant: return, annual return, volatility and drawdown. */
  variants: ((number | null)[] | null)[];
  yield: number;
  turnover: number;
}

interface Past {
  dates: string[];
  /** Whether the last is its month's last business day. */
  endsMonth: boolean;
  /** The days that have any, by their places in `dates`. */
  income: [at: number, size: number][];
  turnover: [at: number, size: number][];
  /** By variant. */
  levels: (number[] | null)[];
  figures: Figures;
  /** By variant, in basis points. */
  gaps: ({
    days: [string, number][];
    largest: [string, number];
    last: number;
    isRebased: boolean;
  } | null)[];
  holdings: [code: string, price: number, weight: number][];
  contributors: {
    name: string;
    return: number;
    best: [string, number][];
    worst: [string, number][];
  }[];
  adjustments: {
    year: string;
    causes: [string, number][];
    largest: [date: string, code: string, cause: string, section: string, size: number][];
  }[];
}

interface Ranking {
  measure: Both;
  isRate: boolean;
  lines: [number, Both][];
  parts: Both[];
  funnel: Both[];
}

interface Review {
  status: "done" | "pending" | "preview" | "refill";
  /** Whether it had no incumbents, so that its additions are the whole index. */
  isInitial: boolean;
  incumbents: [source: string, date: string | null];
  outlook?: Outlook;
  base: string;
  publication: string | null;
  effective: string;
  funnel: number[];
  patterns: (Both & { section: string })[];
  /** `steps` refers to the patterns (see sentences.rs). `figures` is the measure and its parts. */
  verdicts: [
    code: string,
    decision: Decision,
    rank: number | null,
    weight: number | null,
    steps: string,
    deciding: number,
    figures: number[],
  ][];
}

interface Outlook {
  turnover: number | null;
  near: {
    code: string;
    rank: number | null;
    decision: Decision;
    price_change: number | null;
    dividend_change: number | null;
  }[];
  notFinal: Both[];
  oldWeights: Record<string, number | undefined>;
  odds: { paths: number; floatsDrawn: number; chances: Record<string, number | undefined> } | null;
  fundSize: number | null;
  trades:
    { code: string; yen: number; price: number | null; lots: number; days: number | null }[] | null;
}

interface Verdict {
  isInitial: boolean;
  code: string;
  decision: Decision;
  rank: number | null;
  weight: number | null;
  oldWeight: number | undefined;
  chance: number | undefined;
  steps: () => { clause: string; text: string }[];
  deciding: number;
  figures: number[];
}

interface Sweep {
  span: Span;
  isAnnual: boolean;
  rules: { name: string; meaning: Both }[];
  /** The first is the index as it stands. */
  trials: Trial[];
  split: {
    date: string;
    is_annual_before: boolean;
    is_annual_after: boolean;
    rank_correlation: number | null;
  } | null;
}

interface Trial {
  values: string[];
  /** Return, volatility, drawdown, yield, turnover and tracking error. */
  figures: (number | null)[];
  afterCost?: number;
  before: TrialPart | null;
  after: TrialPart | null;
  error: Both | null;
}

interface TrialPart {
  return: number | null;
  volatility: number | null;
  rank: number | null;
}

interface Flows {
  /** How many stocks have flows, and no traded value to size them by. */
  unsized: number;
  /** In the order of the page's indices. */
  indices: { assets: number; base_date: string; effective_date: string; status: string }[];
  days: {
    date: string;
    trade_date: string;
    yen: number;
    buys: number;
    sales: number;
    causes: string[];
    final: boolean;
  }[];
  largest: {
    date: string;
    code: string;
    yen: number;
    days_of_traded_value: number;
    /** Each index's yen, by its id. */
    parts: Record<string, number>;
    causes: string[];
    final: boolean;
    chance: number | null;
    caveats: string[];
  }[];
}

interface Orders {
  effective_date: string | null;
  value: number;
  cash: number;
  bought: number;
  sold: number;
  cost: number;
  cash_left: number;
  turnover: number;
  tracking_error_before: number | null;
  tracking_error_after: number | null;
  stocks: {
    code: string;
    shares_before: number;
    shares_change: number;
    shares_after: number;
    price: number;
    yen: number;
    weight_after: number;
    index_weight: number;
    days_of_traded_value: number | null;
  }[];
  tax_rate: number;
  dividends: { month: string; before_tax: number; after_tax: number }[];
}

interface Series {
  name: string;
  style: string;
  dates: string[];
  values: number[];
}

interface Dot {
  across: number;
  up: number;
  style: string;
  /** Beside it on the chart. */
  label: string;
  /** In the readout. */
  name: string;
}
