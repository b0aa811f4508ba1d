import { expect, test } from 'vitest';
import { listing, messageOf, read } from './support.js';

test('reads the sense, the constant and each kind of range', async () => {
  const text = `* note|NAME demo|OBJSENSE| MAX|OBJNAME gain|ROWS| N spare| N gain| L l| G g| E up| E down|LAZYCONS| E e
COLUMNS| x gain 2 spare 9| x l 1 g 1| x up 1 down 1| x e 1e-13 $ note|RHS| r gain -3 l 10| r g 10 up 10| down 10
RANGES| r l -1 g -2| r up 3 down -4|ENDATA`;
  expect(listing(await read(text, 'mps'))).toEqual([
    'maximize, as max 2 x + 3',
    'x in 0..Infinity',
    ...Object.entries({ l: [9, 10], g: [10, 12], up: [10, 13], down: [6, 10] }).flatMap(
      ([name, [low, high]]) => [`${name}: nonnegative 1 x + -${low}`, `${name}: nonnegative -1 x + ${high}`],
    ),
    'e: zero 1e-13 x',
  ]);
});

test.each([
  ['', false, 'x in 0..Infinity'],
  ['', true, 'integer x in 0..1'],
  [' LO b x 2', true, 'integer x in 2..Infinity'],
  [' PL b x', true, 'integer x in 0..Infinity'],
  [' UP b x -1| MI b x', false, 'x in -Infinity..-1'],
  [' LO x -1e30| UP x inf', false, 'x in -Infinity..Infinity'],
  [' FX b x 3', false, 'x in 3..3'],
  [' FR x', false, 'x in -Infinity..Infinity'],
  [' BV b x 1', false, 'integer x in 0..1'],
  [' LI b x 1| UI b x 5', false, 'integer x in 1..5'],
])('reads the bounds "%s", marked as integer: %s', async (bounds, marked, expected) => {
  const column = marked ? " m 'MARKER' 'INTORG'| x o 1| m 'MARKER' 'INTEND'" : ' x o 1';
  expect(listing(await read(`ROWS| N o|COLUMNS|${column}|BOUNDS|${bounds}|ENDATA`, 'mps'))[1]).toBe(expected);
});

test('reads fixed columns with spaces in the names', async () => {
  const text = `ROWS| N  COST| L  ROW 1|COLUMNS|    MY X      COST                1.   ROW 1               2.
RHS|              ROW 1               4.|ENDATA`;
  expect(listing(await read(text, 'mps'))).toEqual([
    'minimize, as max -1 MY X',
    'MY X in 0..Infinity',
    'ROW 1: nonnegative -2 MY X + 4',
  ]);
});

const HEAD = 'ROWS| N o| L c|COLUMNS| x c 1|';

test.each([
  ['hello', "1: 'hello' is not an MPS section"],
  [' hello', '1: expected a section such as ROWS'],
  ['OBJSENSE UP', '1: expected MIN or MAX'],
  ['OBJNAME o|ENDATA', "2: OBJNAME gives 'o', which is not an N row"],
  ['ROWS| Q c', '2: expected N, L, G or E'],
  ['ROWS| L c| G c', "3: the row 'c' is declared twice"],
  [HEAD, '5: expected ENDATA, but the file ends'],
  [`${HEAD}ENDATA|QUADOBJ`, '7: expected nothing after ENDATA'],
  [`${HEAD}RHS c 1`, '6: expected RHS alone'],
  [`${HEAD} y c 1,5`, '6: expected a number'],
  [`${HEAD} y c`, "6: expected 'row value', once or twice"],
  [`${HEAD} y d 1`, "6: the row 'd' is not declared"],
  [`${HEAD} x c 2|ENDATA`, '6: this coefficient was already given on line 5'],
  [`${HEAD} m 'MARKER' 'INTEND'`, "6: expected 'INTORG'"],
  [`${HEAD}RHS| r c 1| r c 2`, '8: this row already has a value in RHS'],
  [`${HEAD}RHS| r c 1| s o 2`, "8: 's' is a second vector in RHS"],
  [`${HEAD}RHS| r c -1e30|ENDATA`, '7: no number can meet this infinite limit'],
  [`${HEAD}RANGES| r o 1`, '7: an N row has no range'],
  [`${HEAD}BOUNDS| XX b x 1`, '7: expected a type of bound'],
  [`${HEAD}BOUNDS| UP x`, "7: expected 'type vector column value'"],
  [`${HEAD}BOUNDS| UP b y 1`, "7: the column 'y' is not declared"],
  [`${HEAD}BOUNDS| UP b x 1| UP b x 2`, "8: line 7 gives 'x' another upper bound"],
  [`${HEAD}BOUNDS| UP b x -1|ENDATA`, '7: solvers disagree on whether a negative upper bound'],
  [`${HEAD}BOUNDS| SC b x 1`, '7: spca does not support semi-continuous variables'],
  [`${HEAD} m 'MARKER' 'SOSORG'`, '6: spca does not support special ordered sets'],
  [`${HEAD}SOS`, '6: spca does not support special ordered sets'],
  [`${HEAD}QUADOBJ`, '6: spca does not support quadratic terms'],
  [`${HEAD}CSECTION k 0 QUAD`, '6: spca does not support cones'],
  [`${HEAD}INDICATORS`, '6: spca does not support indicator constraints'],
  [`${HEAD}GENCONS`, '6: spca does not support this extension of MPS (GENCONS)'],
])('refuses %s', async (text, message) => {
  expect(await messageOf(read(text, 'mps'))).toContain(`file:${message}`);
});
