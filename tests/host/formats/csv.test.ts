import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../host/common/errors.js";
import { readCsv } from "../../../host/formats/csv/reader.js";
import { type Cell, CsvWriter } from "../../../host/formats/csv/writer.js";
import { fileWith } from "../../support/scratch-files.js";

const CLEAN = "time_s,rate\n1.125,-0.5\n2000.5,\n3,1e-7\n";
const VALUES = [
  [1.125, -0.5],
  [2000.5, null],
  [3, 1e-7],
];

async function read(data: string | Uint8Array): Promise<(number | null)[][]> {
  const rows: (number | null)[][] = [];
  const columns = { required: ["time_s", "rate"] };
  const table = readCsv(fileWith("t.csv", data), columns, (row) => [
    row.number("time_s"),
    row.number("rate"),
  ]);
  for await (const row of table) rows.push(row);
  return rows;
}

function write(columns: string[], rows: Cell[][]): string {
  const chunks: Buffer[] = [];
  const writer = new CsvWriter(
    { write: (data) => chunks.push(Buffer.from(data)), close() {} },
    columns,
  );
  for (const row of rows) writer.write(row);
  writer.close();
  return Buffer.concat(chunks).toString();
}

describe("a table reads the same", () => {
  it.each<[string, string | Uint8Array]>([
    ["clean", CLEAN],
    ["with a byte-order mark", `\uFEFF${CLEAN}`],
    ["with a mark for each column", "time_s;rate\n1.125;-0,5\n2000.5;\n3;1e-7\n"],
    ["in a Markdown fence", `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ["with a stray NUL", `Run\0\n${CLEAN}`],
    ["in UTF-16", Buffer.from(`\uFEFF${CLEAN}`, "utf16le")],
    ["in unmarked big-endian UTF-16", Buffer.from(CLEAN, "utf16le").swap16()],
    ["under a Latin-1 title", Buffer.from(`Messung bei 20 °C\n${CLEAN}`, "latin1")],
    ["gzipped", gzipSync(CLEAN)],
    ["with CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["with CR", CLEAN.replaceAll("\n", "\r")],
    ["with no last line break", CLEAN.trimEnd()],
    ["with tabs", CLEAN.replaceAll(",", "\t")],
    ["with semicolons and decimal commas", CLEAN.replaceAll(",", ";").replaceAll(".", ",")],
    ["with quoted decimal commas", 'time_s,rate\n"1,125","-0,5"\n"2.000,5",\n3,1e-7\n'],
    [
      "with grouped digits and a true minus",
      CLEAN.replace("2000.5", '"2,000.5"').replace("-0", "−0"),
    ],
    ["with a spaced header", CLEAN.replace("time_s,rate", " Time (s) , RATE")],
    [
      "with titles, blank rows and comments",
      `Run 5, "roof\n\n${CLEAN.replace("\n3", "\n,\n\n# lunch\n3")}\n`,
    ],
    ["with the header repeated", CLEAN.replace("\n3", "\ntime_s,rate\n3")],
    [
      "with other columns and order",
      'rate,note,time_s\n-0.5,"a,\nb",1.125\nNaN,,2000.5\n1e-7,c,3\n',
    ],
    ["with NA for nothing", CLEAN.replace("5,\n", "5,#N/A\n")],
  ])("%s", async (_, data) => {
    expect(await read(data)).toEqual(VALUES);
  });
});

describe("a table is refused with its line", () => {
  it.each<[string | Uint8Array, string | RegExp]>([
    ["title\ntime_s,speed\n1,2\n", "t.csv, line 2: the header lacks rate"],
    ["1,2\n3,4\n", "no header"],
    ["time_s,rate,Rate\n1,2,3\n", "line 1: two columns are named rate"],
    ['time_s,rate,note\n1,2,"a\nb"\n\n2,0x10,\n', 'line 5: rate: "0x10" is not a finite number'],
    ["time_s,rate\n1,1e999\n", "not a finite number"],
    ["time_s,rate\n1,2\n#DIV/0!,3\n", /line 3: time_s: "#DIV\/0!" is not a finite number/],
    ["time_s;rate\n1;2,500\n", /line 2: .* fraction or thousands/],
    ["time_s;rate\n1;2,5\n2;2.5\n", /line 3: .* decimal mark is ","/],
    ["time_s,rate\n1,2,5\n", "line 2: 3 cells, but the header has 2"],
    ["time_s,rate\n1,2\n2", "line 3: only 1 of 2 cells"],
    ["time_s,rate\n1,0.25\n2,0.50\n3,0.75\n4,0.1", "line 5: the file is cut short"],
    ['time_s,rate\n1,2\n2,"3\n3,4\n', "line 3: a quote is never closed"],
    [`time_s,rate\n1,${"9".repeat(200_000)}\n`, "line 2: the row is over the limit"],
    [gzipSync(CLEAN).subarray(0, 30), "gzip data is damaged or cut short"],
    [Buffer.from("504b0304", "hex"), "workbook"],
  ])("case %#", async (data, message) => {
    const reading = read(data);
    await expect(reading).rejects.toThrow(message);
    await expect(reading).rejects.toBeInstanceOf(InputError);
  });

  it("however far into a long CRLF file", async () => {
    const text = `time_s,rate\r\n${"1,2\r\n".repeat(30_000)}x,2\r\n`;
    await expect(read(text)).rejects.toThrow("line 30002:");
  });

  it("and damage never makes the reader fail in any other way", async () => {
    const junk = fc.string({ unit: fc.constantFrom(...'",;\n\r\t\0#.e-1') });
    await fc.assert(
      fc.asyncProperty(fc.nat(CLEAN.length), junk, async (at, text) => {
        await read(CLEAN.slice(0, at) + text + CLEAN.slice(at)).then(
          (rows) => expect(rows.flat().every((x) => x === null || Number.isFinite(x))).toBe(true),
          (error) => expect(error).toBeInstanceOf(InputError),
        );
      }),
    );
  });
});

describe("the writer", () => {
  it("prints short decimals short", () => {
    const row = [0, -3, 1e-7, -0.25, 1_451_520_000.1, 1000, null];
    expect(write([..."abcdefg"], [row])).toBe(
      "a,b,c,d,e,f,g\n0,-3,0.0000001,-0.25,1451520000.1,1000,\n",
    );
  });

  it("loses no bit of any number", () => {
    const decimal = fc
      .tuple(fc.oneof(fc.integer(), fc.maxSafeInteger()), fc.nat(14))
      .map(([n, d]) => n / 10 ** d);
    const number = fc.oneof(decimal, fc.double({ noNaN: true })).map((x) => x + 0);
    fc.assert(
      fc.property(fc.array(number, { minLength: 100 }), (values) => {
        const lines = write(
          ["x"],
          values.map((x) => [x]),
        )
          .trimEnd()
          .split("\n");
        expect(lines.slice(1).map(Number)).toEqual(values);
      }),
    );
  });

  it("quotes text that needs it, at any length", () => {
    const rows = [
      ['say "hi"', "a,b"],
      ["two\nlines", "°".repeat(40_000)],
    ];
    expect(parse(write(["a", "b"], rows))).toEqual([["a", "b"], ...rows]);
  });
});

it("text that a spreadsheet would run is written as text, and numbers stay numbers", () => {
  const written: Buffer[] = [];
  const file = { write: (data: Uint8Array) => void written.push(Buffer.from(data)), close() {} };
  const csv = new CsvWriter(file, ["=1+1", "@SUM(A1)", "+A1", "-A1", " =A1", "a;=A1"]);
  csv.write([-5, "-1.5e-3", "+2", "a=b", '=T("x")', null]);
  csv.close();
  expect(Buffer.concat(written).toString().split("\n")).toEqual([
    `'=1+1,'@SUM(A1),'+A1,'-A1,' =A1,"a;=A1"`,
    `-5,-1.5e-3,+2,a=b,"'=T(""x"")",`,
    "",
  ]);
});
