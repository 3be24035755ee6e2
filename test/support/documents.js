// Small files in each format that `import` reads, made from their specifications.
import { crc32, deflateRawSync } from "node:zlib";

function integers(...pairs) {
  return Buffer.concat(pairs.map(([size, value]) => Buffer.from(Uint32Array.of(value).buffer, 0, size)));
}

/** `declare` may lie about an entry's size or flags. */
export function zip(files, declare = () => ({})) {
  const [bodies, directory] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    const packed = deflateRawSync(bytes);
    const { size = bytes.length, flags = 0x800 } = declare(path);
    const common = integers(
      [2, 20],
      [2, flags],
      [2, 8],
      [4, 0],
      [4, crc32(bytes)],
      [4, packed.length],
      [4, size],
      [2, name.length],
      [2, 0],
    );
    bodies.push(Buffer.concat([Buffer.from("PK\x03\x04"), common, name, packed]));
    directory.push(
      Buffer.concat([Buffer.from("PK\x01\x02\x14\0"), common, Buffer.alloc(10), integers([4, offset]), name]),
    );
    offset += bodies.at(-1).length;
  }
  const listing = Buffer.concat(directory);
  const end = integers([4, 0], [2, bodies.length], [2, bodies.length], [4, listing.length], [4, offset], [2, 0]);
  return Buffer.concat([...bodies, listing, Buffer.from("PK\x05\x06"), end]);
}

const WORD = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"';

export const word = {
  paragraph: (text, properties = "") => `<w:p><w:pPr>${properties}</w:pPr><w:r><w:t>${text}</w:t></w:r></w:p>`,
  heading: (text) => word.paragraph(text, '<w:pStyle w:val="Heading2"/>'),
  bullet: (text) => word.paragraph(text, '<w:numPr><w:ilvl w:val="0"/><w:numId w:val="1"/></w:numPr>'),
  table: (rows) =>
    `<w:tbl>${rows.map((row) => `<w:tr>${row.map((cell) => `<w:tc>${word.paragraph(cell)}</w:tc>`).join("")}</w:tr>`).join("")}</w:tbl>`,
};

export function docx(blocks, declare) {
  const bullets =
    '<w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"><w:numFmt w:val="bullet"/></w:lvl></w:abstractNum>';
  const files = {
    "[Content_Types].xml": '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"/>',
    "word/document.xml": `<w:document ${WORD}><w:body>${blocks.join("")}</w:body></w:document>`,
    "word/numbering.xml": `<w:numbering ${WORD}>${bullets}<w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num></w:numbering>`,
  };
  return zip(files, declare);
}

/** Each page is a list of `[x, y, font size, text]`. */
export function pdf(pages, trailer = "") {
  const drawn = (runs) =>
    runs
      .map(([x, y, size, text]) => `BT /F ${size} Tf ${x} ${y} Td (${text.replace(/[()]/g, "\\$&")}) Tj ET`)
      .join("\n");
  const objects = [
    "<< /Type /Catalog /Pages 2 0 R >>",
    `<< /Type /Pages /Count ${pages.length} /Kids [${pages.map((_, at) => `${4 + 2 * at} 0 R`).join(" ")}] >>`,
    "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>",
    ...pages.flatMap((runs, at) => [
      `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 612 792] /Resources << /Font << /F 3 0 R >> >> /Contents ${5 + 2 * at} 0 R >>`,
      `<< /Length ${drawn(runs).length} >>\nstream\n${drawn(runs)}\nendstream`,
    ]),
  ];
  let text = "%PDF-1.4\n";
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [at, object] of objects.entries()) {
    table += `${String(text.length).padStart(10, "0")} 00000 n \n`;
    text += `${at + 1} 0 obj\n${object}\nendobj\n`;
  }
  const end = `trailer\n<< /Size ${objects.length + 1} /Root 1 0 R ${trailer} >>\nstartxref\n${text.length}\n%%EOF\n`;
  return Buffer.from(text + table + end, "latin1");
}

export function mail(headers, body = "The body says walrus.") {
  const all = {
    Date: "Tue, 3 Mar 2026 10:00:00 +0000",
    "Message-ID": `<${crc32(JSON.stringify(headers))}@example.com>`,
    ...headers,
  };
  return `${Object.entries(all)
    .map(([name, value]) => `${name}: ${value}\n`)
    .join("")}\n${body}\n`;
}

export function mbox(messages) {
  return messages
    .map((message) => `From 1790000000000000001@xxx Tue Mar 03 10:00:00 +0000 2026\n${message}\n`)
    .join("");
}
