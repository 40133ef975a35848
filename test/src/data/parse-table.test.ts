import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseTable } from "../../../src/data/parse-table.js";
import { isInputError } from "../../../src/errors.js";
import { describeObservation } from "../../../src/provenance.js";

const read = (content, options = {}) => parseTable(content, { name: "f", ...options });
const notesOf = (table) => table.notes.join("\n");
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each(["x, y\n80, 4.5\n71, 2\n", "x, y\n80, 4\n71, 2\n", "80, 4\n71, 2\n"])(
  "a comma and a space part %j",
  (text) => {
    const table = read(text);
    expect([table.columns.length, table.columns[0].includes(","), table.numbers(table.columns[0])]).toEqual([
      2,
      false,
      [80, 71],
    ]);
  },
);

describe("files as people save them", () => {
  const clean = "x,y\n1.5,10\n-2.25,20\n1234.5,30\n";
  test.each([
    ["clean", clean],
    ["a byte-order mark", Buffer.from(`\ufeff${clean}`)],
    ["UTF-16", utf16(`\ufeff${clean.replaceAll(",", "\t")}`)],
    ["UTF-16, big-endian", utf16(`\ufeff${clean}`).swap16()],
    ["UTF-16 with no mark", utf16(clean)],
    ["Windows line ends", clean.replaceAll("\n", "\r\n")],
    ["doubled Windows line ends", clean.replaceAll("\n", "\r\r\n")],
    ["old Mac line ends, and none at the end", clean.trim().replaceAll("\n", "\r")],
    ["semicolons and decimal commas", "x;y\n1,5;10\n\u22122,25;20\n1.234,5;30\n"],
    ["quoted decimal commas", 'x,y\n"1,5",10\n"-2,25",20\n"1 234,5",30\n'],
    ["thousands commas", 'x,y\n1.5,10\n-2.25,20\n"1,234.5",30\n'],
    ["aligned with spaces", "     x   y\n   1.5  10\n -2.25  20\n1234.5  30\n"],
    ["aligned with tabs", "x\t\ty\n1.5\t\t10\n-2.25\t20\n1234.5\t30\n"],
    ["spaces and decimal commas", "x y\n1,5 10\n-2,25 20\n1234,5 30\n"],
    ["stray spaces and capitals", " X , Y \n1.5 , 10\n-2.25, 20\n1234.5,30 \n"],
    ["a title", `Readings, north site, 2020\n\n${clean}`],
    ["a title with one comma", `Old Faithful, August 1985\n${clean}`],
    ["a padded title", `"Old" readings,\n,\n${clean}`],
    ["comments", `# made: today\n#by hand\n${clean.replace("10\n", "10\n# checked\n")}# end\n`],
    ["NumPy's header", "# x y\n1.5e0 10\n-2.25e0 20\n1.2345e3 30\n"],
    ["a column named #", "#,x,y\n1,1.5,10\n2,-2.25,20\n3,1234.5,30\n"],
    ["Excel's sep line", `sep=|\n${clean.replaceAll(",", "|")}`],
    ["empty rows", "\nx,y\n\n1.5,10\n,\n-2.25,20\n  \n1234.5,30\n,\n\n"],
    ["a delimiter after each row of data", "x,y\n1.5,10,\n-2.25,20,\n1234.5,30,\n"],
    ["a row of totals", "id,x,y\na,1.5,10\nb,-2.25,20\nc,1234.5,30\nTotal,1233.75,60\n"],
    ["a code fence", `\`\`\`csv\n${clean}\`\`\`\n`],
    ["JSON fields", '{"x": [1.5, -2.25, 1234.5], "y": [10, 20, 30], "N": 3}'],
    ["JSON Lines", '{"x": 1.5, "y": 10}\n{"y": 20, "x": -2.25}\n\n{"x": 1234.5, "y": 30}\n'],
    ["pandas' JSON", '{"x": {"0": 1.5, "1": -2.25, "2": 1234.5}, "y": {"0": 10, "1": 20, "2": 30}}'],
  ])("%s", (_, content) => {
    expect(read(content).matrix("x", "y").flat()).toEqual([1.5, 10, -2.25, 20, 1234.5, 30]);
  });

  test.each([
    "write-csv.csv",
    "write-csv2.csv",
    "write-table.txt",
    "write-table-tabs.txt",
    "print.txt",
    "jsonlite.json",
  ])("R's %s", (file) => {
    const table = read(readFileSync(`test/fixtures/data/r-${file}`));
    expect(table.columns).toEqual(["eruptions", "waiting"]);
    expect(table.matrix().flat()).toEqual([3.6, 79, 1.8, 54, 3.333, NaN, 2.283, 62]);
  });

  test.each([
    ["no header", "1.5\n7\n2.5\n"],
    ["a name of two words", "waiting time\n1.5\n7\n2.5\n"],
    ["a title", "Old Faithful\n\nwaiting\n1.5\n7\n2.5\n"],
    ["a title right above the name", "Old Faithful waiting times\nwaiting\n1.5\n7\n2.5\n"],
    ["decimal commas", "y\n1,5\n7\n2,5\n"],
    ["R's row names", '"","x"\n"1",1.5\n"2",7\n"3",2.5\n'],
    ["R's row names with no cell above them", '"x"\n"1" 1.5\n"2" 7\n"3" 2.5\n'],
    ["pandas' index", ",0\n0,1.5\n1,7\n2,2.5\n"],
    ["a bare JSON array", "[1.5, 7, 2.5]"],
  ])("one column with %s", (_, content) => expect(read(content).numbers()).toEqual([1.5, 7, 2.5]));

  test("Windows-1252 is assumed aloud, and --encoding settles it", () => {
    const bytes = Uint8Array.of(0x80, 0xe8, 10, 0x31, 10);
    expect(read(bytes).columns).toEqual(["€è"]);
    expect(notesOf(read(bytes))).toMatch(/Windows-1252.*--encoding/);
    expect(read(bytes, { encoding: "windows-1250" }).columns).toEqual(["€č"]);
  });
});

describe("missing values", () => {
  test.each(["", "NA", "n/a", "NaN", "null", "None", ".", "?", "-", "#N/A"])("%j is missing, never 0", (cell) => {
    const table = read(`y,t\n${cell},1\n5,2\n`);
    expect(table.numbers("y")).toEqual([NaN, 5]);
    expect(notesOf(table)).toMatch(/1 missing value in 2.*line 2/);
  });

  test("symbols that could be categories are kept, and --missing adds spellings", () => {
    expect(read("s\nNone\n?\nNA\n#\n007\n").symbols("s")).toEqual(["None", "?", null, "#", "007"]);
    expect(read("y\n-999.0\nlost\n2\n", { missing: ["-999", "lost"] }).numbers()).toEqual([NaN, NaN, 2]);
  });

  test("an empty line is a missing step in one column and nothing in several, and a note says which", () => {
    const [one, two] = ["y\n1\n\n3\n\n", "y,t\n1,1\n\n3,3\n"];
    expect(read(one).numbers()).toEqual([1, NaN, 3]);
    expect(notesOf(read(one))).toMatch(/line 3.*missing step; --blank-lines skip/);
    expect(read(one, { blankLines: "skip" }).numbers()).toEqual([1, 3]);
    expect(notesOf(read(two))).toMatch(/left out; --blank-lines missing/);
    expect(read(two, { blankLines: "missing" }).numbers("y")).toEqual([1, NaN, 3]);
    expect(read('y\n1\n""\n').numbers()).toEqual([1, NaN]);
  });
});

describe("what is ambiguous names the flag that settles it", () => {
  test.each([
    ["y;t\n1,234;1\n2,500;2\n", /line 2.*1234 or 1.234.*--decimal/, { decimal: "," }, [1.234, 2.5]],
    ["y;t\n1.234;1\n987;2\n", /--decimal/, { decimal: "," }, [1234, 987]],
    ['y,t\n"1,234",0.5\n987,2\n', /--decimal/, { decimal: "." }, [1234, 987]],
    ["y\n1,5\n2,25\n", /row number.*--decimal.*--delimiter/, { decimal: "," }, [1.5, 2.25]],
    ["y\n1,5\n2,25\n", /row number.*--decimal.*--delimiter/, { delimiter: "," }, [5, 25]],
    ["Readings\ny\n1\n2\n", /--skip/, { skip: 1 }, [1, 2]],
  ])("%j", (content, message, options, values) => {
    expect(() => read(content).numbers("y")).toThrow(message);
    expect(read(content, options).numbers("y")).toEqual(values);
  });

  test("a header of numbers, and a first symbol that may be a name", () => {
    expect(() => read("2019,2020\n1,2\n").numbers("2020")).toThrow("--header");
    expect(read("2019,2020\n1,2\n", { header: true }).numbers("2020")).toEqual([2]);
    expect(read("H\nT\nH\nT\n").symbols()).toEqual(["H", "T", "H", "T"]);
    const table = read("H\nT\nT\n");
    expect(table.symbols()).toEqual(["T", "T"]);
    expect(notesOf(table)).toContain("--no-header");
    expect(read("H\nT\nT\n", { header: false }).symbols()).toEqual(["H", "T", "T"]);
  });

  test.each(["1,5\n2,25\n", "1,5\n2,25\n7\n"])("%j may be one column or two", (content) => {
    expect(() => read(content).numbers()).toThrow("--decimal");
    expect(read(content, { decimal: "," }).numbers().slice(0, 2)).toEqual([1.5, 2.25]);
  });

  test("phrases are one column, and a clean file needs no notes", () => {
    const table = read("city\nNew York\nSan Diego\nParis\n");
    expect(table.symbols("city")).toEqual(["New York", "San Diego", "Paris"]);
    expect(table.notes).toEqual([]);
  });
});

describe("bad input", () => {
  test.each([
    ["x,y\n1,about 5\n2,3\n3,4\n", 'f, line 2, column "y": "about 5" is not a number'],
    ['Title\n\nx,y\n"a\nb",1\nc,0x10\nd,2\n', 'f, line 6, column "y": "0x10" is not a number'],
    ["x;y\n1;2,5\n2;3.5\n", 'line 3, column "y": "3.5" is not a number. The column is read with ","'],
    ["y\n12 kg\n13 kg\n", 'line 2, column "y": "12 kg" is not a number'],
    ["x,y\n1,2\n3\n4,5\n", "line 3 has 1 cell where 2 are expected"],
    ["x,y\n1,2\n3,4,5\n4,5\n", "line 3 has 3 cells where 2 are expected"],
    ["y,y\n1,2\n", '2 columns that match "y"'],
    [" \n", "f is empty"],
    [Uint8Array.of(1, 0, 0, 2, 3), "not a text file"],
    [Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0), "old .xls"],
    ['{"y": [1,\n2,\noops,\n4]}', "f, line 3: this is not valid JSON"],
    ['{"y": [1,\n2]\n"z": 3}', "f, line 3: this is not valid JSON"],
    ['{"y": 1}\n{"y": 2}\n{"y": }\n', "f, line 3: this is not valid JSON"],
    ['{"y": [1, "two"]}', 'f, field "y", entry 2: "two" is not a number'],
    ['{"y": [[1, 2]]}', "Read a matrix with matrix()"],
  ])("%j", (content, message) => expect(() => read(content).numbers("y")).toThrow(message));

  test.each([{ delimeter: "," }, { decimal: ";" }, { skip: -1 }, { delimiter: ";;" }, { encoding: "x" }, { sheet: 1 }])(
    "the option %j is refused",
    (options) => expect(() => read(Buffer.from("y\n1\n"), options)).toThrow(Object.keys(options)[0]),
  );

  test("a header that is only a # is a name", () => {
    expect(read(" #\n1\n", { delimiter: "space" }).numbers("#")).toEqual([1]);
  });

  test("a value can be traced to its line", () => {
    const table = read("skipped\nx,y\n1,2\n\n3,4\n", { skip: 1 });
    expect(describeObservation(table.numbers("y"), 1)).toBe('observation 2 (f, line 5, column "y")');
    expect(describeObservation(table.matrix("x", "y"), 1)).toBe("observation 2 (f, line 5)");
  });
});

test("Stan's JSON: scalars, matrices by row, tuples and numbers that are not finite", () => {
  const table = read(`{"N": 2, "one": [7], "X": [[1, 2], [3, null]], "none": [], "pair": {"1": 5, "2": [6]},
    "y": [NaN, -Infinity, "Inf", "-inf", "NaN", true], "s": ["NaN \\" Infinity"], "R": [[1], [2, 3]]}`);
  expect([table.number("N"), table.number("one"), table.number("pair.2")]).toEqual([2, 7, 6]);
  expect(table.matrix("X").flat()).toEqual([1, 2, 3, NaN]);
  expect(table.numbers("none")).toEqual([]);
  expect(table.numbers("y")).toEqual([NaN, -Infinity, Infinity, -Infinity, NaN, 1]);
  expect(table.symbols("s")).toEqual(['NaN " Infinity']);
  expect(() => table.matrix("R")).toThrow("entry 2: [2, 3] is not a row of 1 number");
});

describe("FASTA", () => {
  test("records, lower case and ambiguity codes", () => {
    const table = read(">a first\r\nacgT\r\nNR\r\n>empty\r\n>a again\r\nGG-A\r\n");
    const bases = table.symbols();
    expect(bases).toEqual(["A", "C", "G", "T", null, null, "G", "G", null, "A"]);
    expect(describeObservation(bases, 7)).toBe('observation 8 (f, line 6, record "a (2)", position 2)');
    expect(notesOf(table)).toContain('data.symbols("record")');
    expect(table.symbols("record")).toEqual([...Array(6).fill("a"), ...Array(4).fill("a (2)")]);
    expect(notesOf(table)).not.toContain('data.symbols("record")');
  });

  test("N is a residue in a protein, and a protein's letter is an error in DNA", () => {
    expect(read(">p\nMKNLE*\n").symbols().join("")).toBe("MKNLE*");
    expect(() => read(`>d\n${"ACGT".repeat(5)}\nAEG\n`)).toThrow(/line 3.*"E" is no nucleotide/);
    expect(() => read(">d\nAC\nG%T\n")).toThrow('line 3: "%"');
  });

  test("a sequence over the limit is refused", () => {
    expect(() => read(`>d\n${"A".repeat(30_000_001)}`)).toThrow("limit of 30 million bases");
  });
});

describe("properties", () => {
  test("numbers come back bit for bit from any dialect", () => {
    const value = fc.oneof(fc.double(), fc.integer({ min: -99, max: 9999 })).map((it) => it + 0);
    const dialect = fc.record({
      marks: fc.constantFrom(",.", ";.", ";,", "\t.", "\t,", " .", "|."),
      lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
      title: fc.constantFrom("", "Some readings\n\n", "# note\n"),
      quote: fc.constantFrom("", '"'),
      encode: fc.constantFrom(String, (text) => utf16(`\ufeff${text}`)),
    });
    const rows = fc.array(fc.tuple(value, value, value), { maxLength: 12 });
    const property = fc.property(rows, dialect, (rest, { marks, lineEnd, title, quote, encode }) => {
      const values = [[0.5, 0.25, 0.75], ...rest];
      const line = (cells) => cells.map((it) => quote + String(it).replace(".", marks[1]) + quote).join(marks[0]);
      const text = (title + [["a", "b", "c"], ...values].map(line).join("\n")).replaceAll("\n", lineEnd);
      expect(read(encode(text)).matrix("a", "b", "c")).toEqual(values);
    });
    fc.assert(property, { seed: 2, numRuns: 300 });
  });

  test("FASTA does not depend on line width or case", () => {
    const records = fc.array(fc.stringMatching(/^[ACGTNacgtn]{1,30}$/), { minLength: 1, maxLength: 4 });
    const property = fc.property(records, fc.integer({ min: 1, max: 9 }), (sequences, width) => {
      const wrap = (it) => it.replace(new RegExp(`.{1,${width}}`, "g"), "$&\n");
      const table = read(sequences.map((it, index) => `>r${index}\n${wrap(it)}`).join(""));
      expect(table.symbols()).toEqual([...sequences.join("").toUpperCase()].map((it) => (it === "N" ? null : it)));
      expect(table.symbols("record")).toEqual(sequences.flatMap((it, index) => [...it].map(() => `r${index}`)));
    });
    fc.assert(property, { seed: 3 });
  });

  test("any content is read or refused with an InputError", () => {
    const text = fc.string({
      unit: fc.constantFrom(...'01a,,;\t "\n\n\n\r#.>[]{}:', "NA", "# "),
      maxLength: 25,
      size: "max",
    });
    const content = fc.oneof({ arbitrary: text, weight: 6 }, fc.json({ maxDepth: 3 }), fc.uint8Array());
    const options = fc.record({ header: fc.boolean(), skip: fc.nat(2) }, { requiredKeys: [] });
    const attempt = (action) => {
      try {
        return action();
      } catch (error) {
        if (!isInputError(error) || /undefined|NaN/.test(error.message)) throw error;
      }
    };
    const property = fc.property(content, options, (it, given) => {
      const table = attempt(() => read(it, given));
      for (const name of table?.columns ?? [])
        for (const method of ["numbers", "symbols", "matrix"]) attempt(() => table[method](name));
    });
    fc.assert(property, { seed: 4, numRuns: 2000 });
  });
});
