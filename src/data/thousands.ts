/** Looks for signs that the point in a column of numbers such as 1.234 marks thousands. */
import { amountOf } from "./amounts.js";
import type { Cells } from "./column.js";
import type { Reading } from "./reading.js";

/** The currencies of countries that write a decimal point. */
const POINTED = /^(US|CA|AU|NZ|HK|[AC])?[$£¥₹]$|^(USD|GBP|JPY|CAD|AUD|NZD|CNY|INR|CHF)$/;

/**
 * For a column whose every point has three digits after it. Whole numbers in the hundreds are what a thousands mark
 * leaves beside them. In plain text that is a "weak" sign, since true decimals may be as uneven.
 */
export function signOfThousands(cells: Cells, { options }: Reading): "strong" | "weak" | undefined {
  let [hundreds, typedHundreds, greatest, currency, hasLastZero] = [0, 0, 0, "", false];
  for (let index = 0; index < cells.length; index++) {
    const cell = cells.cell(index) ?? "";
    if (options.missing?.includes(String(cell))) continue;
    if (typeof cell === "number" && !Number.isInteger(cell)) return undefined;
    const amount = typeof cell === "string" ? amountOf(cell) : undefined;
    if (amount && (amount.exponent > 0 || /[%‰]/.test(amount.unit))) return undefined;
    currency ||= amount?.unit ?? "";
    const digits = amount?.digits ?? String(cell).replace(/^[+-]/, "");
    if (digits.includes(".")) {
      greatest = Math.max(greatest, Number(digits) || 0);
      hasLastZero ||= digits.endsWith("0");
      // 999 is a common code for a missing value.
    } else if (/^[1-9]\d\d$/.test(digits) && digits !== "999") {
      hundreds++;
      if (typeof cell === "number") typedHundreds++;
    }
  }
  // A program that writes 2.500 for two and a half would also write 950.000.
  const isUneven = hundreds > 0 && (hasLastZero || greatest < 100);
  if (currency) return isUneven || !POINTED.test(currency) ? "strong" : undefined;
  if (!isUneven) return undefined;
  return typedHundreds > 0 ? "strong" : "weak";
}
