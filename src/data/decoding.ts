/** From chunks of bytes to chunks of text, in which every line ends in \n. */
import { isAscii, isUtf8 } from 'node:buffer';
import type { ByteSource } from './byte-source.js';
import { DataError } from './data-error.js';
import { quote } from './wording.js';

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

/** The mark of UTF-32LE begins with that of UTF-16LE, so it comes first. */
const MARKS = [
  ['\xef\xbb\xbf', 'UTF-8'],
  ['\xff\xfe\0\0', 'UTF-32LE'],
  ['\0\0\xfe\xff', 'UTF-32BE'],
  ['\xff\xfe', 'UTF-16LE'],
  ['\xfe\xff', 'UTF-16BE'],
] as const;

/** Every code page agrees on the digits, so taking the wrong one can spoil only names. */
const USUAL_CODE_PAGE = 'windows-1252';
const UNREADABLE = '\ufffd';
const NOT_ASCII = /[\u0080-\uffff]/;

export async function* decode(
  { head, chunks }: ByteSource,
  origin: string,
  named: string | undefined,
  notes: string[],
): AsyncGenerator<string, void> {
  const start = head.toString('latin1', 0, 4);
  const declared = MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? named ?? unmarkedUtf16(head);
  let encoding = declared ?? 'UTF-8';
  let decoder: Decoder | undefined;
  let held: Buffer = Buffer.alloc(0);
  let wasAscii = true;
  const lines = new Lines();

  const fault = (text: string): DataError =>
    new DataError(
      `${origin}, line ${lines.at(text, text.indexOf(UNREADABLE))}: the text is not valid ${encoding}. Name its encoding with --encoding, or save the file as UTF-8.`,
    );
  const checked = (text: string): string => {
    if (text.includes('\0')) {
      throw new DataError(
        `${origin}: the file is binary, in no format that spca reads. Save the table as CSV, xlsx or npy.`,
      );
    }
    if (decoder && !/^utf/i.test(encoding) && text.includes(UNREADABLE)) throw fault(text);
    return lines.add(text);
  };
  const fromUtf8 = async (bytes: Buffer): Promise<string> => {
    const text = bytes.toString();
    if (isUtf8(bytes) || text.includes('\0')) {
      wasAscii &&= isAscii(bytes);
      return text;
    }
    // After a line of real UTF-8, a bad byte is damage, not a code page.
    const before = text.slice(0, text.lastIndexOf('\n', text.indexOf(UNREADABLE)) + 1);
    if (declared || !wasAscii || NOT_ASCII.test(before)) throw fault(text);
    encoding = USUAL_CODE_PAGE;
    decoder = await decoderFor(encoding);
    const decoded = decoder.write(Buffer.concat([bytes, held]));
    const at = decoded.search(NOT_ASCII);
    const word = /^[^,;|\t\r\n"]*/.exec(decoded.slice(at, at + 20))![0];
    const stem = /[^,;|\t\r\n"]*$/.exec(decoded.slice(Math.max(0, at - 20), at))![0];
    notes.push(
      `${origin} is not UTF-8, so it is read as ${encoding}, which gives ${quote(stem + word)} on line ${lines.at(decoded, at)}. If that is wrong, pass --encoding.`,
    );
    return decoded;
  };

  for await (const chunk of chunks) {
    if (!/^utf-?8$/i.test(encoding)) {
      decoder ??= await decoderFor(encoding);
      yield checked(decoder.write(chunk));
      continue;
    }
    const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
    held = bytes.subarray(startOfLastCharacter(bytes));
    yield checked(await fromUtf8(bytes.subarray(0, bytes.length - held.length)));
  }
  const last = held;
  held = Buffer.alloc(0);
  yield checked(decoder ? (decoder.end() ?? '') : await fromUtf8(last));
}

/** Makes line ends alike and counts them, although a chunk may end between \r and \n. */
class Lines {
  private line = 1;
  private afterReturn = false;

  add(chunk: string): string {
    const text = this.unified(chunk);
    if (chunk !== '') this.afterReturn = chunk.endsWith('\r');
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) this.line++;
    return text;
  }

  /** The line of a place in the chunk that comes next. */
  at(chunk: string, index: number): number {
    return this.line + this.unified(chunk.slice(0, index)).split('\n').length - 1;
  }

  private unified(chunk: string): string {
    const text = this.afterReturn && chunk.startsWith('\n') ? chunk.slice(1) : chunk;
    return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  }
}

/** Where a character begins that the next chunk may have to complete, or else the end. */
function startOfLastCharacter(bytes: Buffer): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - 3) && bytes[at] >= 0x80; at--) {
    if (bytes[at] >= 0xc0) return at;
  }
  return bytes.length;
}

/** In UTF-16 every digit and separator has a zero byte, always on the same side. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const sample = head.subarray(0, 4096);
  if (sample.length < 8 || !sample.includes(0)) return undefined;
  const zeros = [0, 0];
  sample.forEach((byte, at) => (zeros[at % 2] += Number(byte === 0)));
  const [fewer, more] = [Math.min(...zeros), Math.max(...zeros)];
  if (more < sample.length / 16 || fewer > more / 4) return undefined;
  return zeros[1] > zeros[0] ? 'UTF-16LE' : 'UTF-16BE';
}

async function decoderFor(encoding: string): Promise<Decoder> {
  const { default: iconv } = await import('iconv-lite');
  const unknown = new DataError(
    `--encoding: ${quote(encoding)} is not an encoding that spca knows. Try utf-8, utf-16le, windows-1252 or shift_jis.`,
  );
  if (!iconv.encodingExists(encoding)) throw unknown;
  return iconv.getDecoder(encoding);
}
