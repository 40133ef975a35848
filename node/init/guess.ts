/** A first guess, from a table alone, at which columns to model, with which families and in which kind of model. */

import type { Column } from "../../src/data/column.js";
import { type Contents, tryReading } from "../../src/data/columns.js";
import { InputError, isInputError, show } from "../../src/errors.js";
import { chooseColumns, chooseCovariate, type Selection } from "./columns.js";
import {
  areDegrees,
  type FamilyName,
  familyOf,
  isCircular,
  positiveFamily,
  resolved,
  type Suited,
  type WantedFamily,
} from "./families.js";
import { itemsAmong, LEAST_ITEMS } from "./items.js";
import { guessSequence, hasRegularTimes } from "./sequence.js";
import { numbersIn, sharesOf } from "./values.js";

export const KINDS = ["hmm", "mixture"] as const;
export type Kind = (typeof KINDS)[number];

/** What the user has settled. */
export interface Wanted {
  readonly columns: readonly string[];
  readonly family?: WantedFamily;
  readonly kind?: Kind;
}

/** A column to model. */
export interface Observed extends Suited {
  readonly column: string;
  /** The values that are present, if the column holds numbers. */
  readonly numbers?: readonly number[];
  /** It holds angles, which the model file must turn into radians. */
  readonly inDegrees?: boolean;
}

/** A model for a table, and what the user should hear of the order of its rows. */
export interface Guess extends Omit<Selection, "columns"> {
  readonly kind: Kind;
  readonly observed: readonly Observed[];
  /** A column that seems to say which sequence each row belongs to. */
  readonly sequence?: string;
  /** A column that is left over and could be a covariate. */
  readonly covariate?: string;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** With no table, there is only what the user said. */
export function guessBlindly({ columns, family = "normal", kind = "hmm" }: Wanted): Guess {
  const names = columns.length > 0 ? [...new Set(columns)] : ["y"];
  return { kind, observed: names.map((column) => ({ column, family: resolved(family) })), notes: [], warnings: [] };
}

/** Reads the chosen columns as the model will, which leaves the reader's notes on them or raises its error. */
export function guess(contents: Contents, wanted: Wanted): Guess {
  const { columns, pattern, leftOut } =
    wanted.columns.length > 0 ? namedColumns(contents, wanted.columns) : chooseColumns(contents, wanted.family);
  const observed = columns.map((column, at): Observed => {
    const numbers = numbersIn(column, contents);
    const suited = wanted.family
      ? { family: resolved(wanted.family, numbers) }
      : suit(column, numbers, pattern === "items" ? "item" : pattern === "track" && at === 0 ? "step" : undefined);
    read(column, suited.family, contents, wanted);
    const inDegrees = isCircular(suited.family) && areDegrees(column.name, numbers ?? []);
    return { ...suited, column: wanted.columns[at] ?? column.name, numbers, inDegrees };
  });

  const order = wanted.kind === "mixture" ? undefined : guessSequence(contents, columns);
  // Answers with no subject that repeats and no regular times are one row for each respondent, in no order.
  const areAnswers =
    observed.length >= LEAST_ITEMS && observed.every(({ family }) => /^(categorical|bernoulli)$/.test(family));
  const isSurvey = areAnswers && order?.sequence === undefined && !hasRegularTimes(contents, columns);
  const kind = wanted.kind ?? (isSurvey ? "mixture" : "hmm");
  const { sequence, notes = [], warnings = [] } = (kind === "hmm" && order) || {};
  const label = sequence === undefined ? undefined : contents.find(sequence);
  label?.symbols();
  const covariate = chooseCovariate(contents, label ? [...columns, label] : columns)?.name;
  return { kind, observed, pattern, leftOut, sequence, covariate, notes, warnings };
}

function namedColumns(contents: Contents, names: readonly string[]): Selection {
  const columns = names.map((name) => contents.find(name));
  const twice = columns.find((column, at) => columns.indexOf(column) < at);
  if (twice) throw new InputError(`--column names ${show(twice.name)} twice.`);
  const odd = columns.find(({ cells }) => cells?.length !== columns[0].cells?.length);
  if (odd)
    throw new InputError(
      `The columns of a model must be equally long, but ${show(columns[0].name)} has ${columns[0].cells?.length} ` +
        `values and ${show(odd.name)} has ${odd.cells?.length}.`,
    );
  return { columns, pattern: itemsAmong(columns, contents).length === columns.length ? "items" : undefined };
}

function suit(column: Column, numbers: readonly number[] | undefined, role?: "item" | "step"): Suited {
  const { nearly, hasAmounts } = sharesOf(column);
  // What is nearly numeric is read as numbers, so that the reader names the cell that is not.
  if (!numbers) return nearly >= 0.5 ? { family: "normal" } : { family: "categorical", holds: "labels" };
  if (role === "item") return { family: "categorical", holds: "answers" };
  return role === "step" ? positiveFamily(numbers, "positive lengths") : familyOf(column.name, numbers, hasAmounts);
}

function read(column: Column, family: FamilyName, contents: Contents, wanted: Wanted): void {
  try {
    if (family === "categorical") column.symbols();
    else column.numbers();
  } catch (error) {
    const mayBeLabels = isInputError(error) && !wanted.family && tryReading(contents.reading, column.symbols);
    if (!mayBeLabels) throw error;
    throw new InputError(`${error.message} If the column holds categories, pass --family categorical.`);
  }
}
