import { expect, test } from 'vitest';
import { listing, messageOf, read } from './support.js';

const HEAD = 'VER|3|OBJSENSE|MAX|';

test('reads domains, integers and every scalar cone', async () => {
  const text = `# note|${HEAD}|VAR|8 5|F 1|L+ 1|L- 1|L= 1|QR 4|INT|2|2|0|CON|9 6|F 1|L+ 1|L- 1|L= 1|Q 3|QR 2
    OBJACOORD|1|1 2.5|OBJBCOORD|-1|ACOORD|6|0 0 9|1 0 1|2 1 2|3 2 3|5 0 4|8 1 5|BCOORD|2|2 -7|4 1e1`;
  expect(listing(await read(text, 'cbf'))).toEqual([
    'maximize, as max 2.5 x[1] + -1',
    'integer x[0] in -Infinity..Infinity',
    'x[1] in 0..Infinity',
    'integer x[2] in -Infinity..0',
    'x[3] in 0..0',
    ...[4, 5, 6, 7].map((j) => `x[${j}] in -Infinity..Infinity`),
    'variables 4..7: rotated 1 x[4]; 1 x[5]; 1 x[6]; 1 x[7]',
    'row 1: nonnegative 1 x[0]',
    'row 2: nonnegative -2 x[1] + 7',
    'row 3: zero 3 x[2]',
    'rows 4..6: second-order 10; 4 x[0]; 0',
    'rows 7..8: nonnegative 0',
    'rows 7..8: nonnegative 5 x[1]',
  ]);
});

test('packs 3 x 3 matrices by rows, and counts an entry off the diagonal twice in a product', async () => {
  const text = `VER|1|OBJSENSE|MIN|PSDVAR|1|3|VAR|1 1|F 1|PSDCON|1|3|CON|1 1|L= 1|OBJFCOORD|2|0 1 1 1|0 2 0 3
    FCOORD|1|0 0 1 2 5|HCOORD|2|0 0 2 0 7|0 0 1 1 8|DCOORD|2|0 2 1 9|0 0 0 1`;
  expect(listing(await read(text, 'cbf')).filter((line) => !line.includes(' in '))).toEqual([
    'minimize, as max -1 X0[1, 1] + -6 X0[2, 0]',
    'PSDVAR 0: semidefinite 1 X0[0, 0]; 1 X0[1, 0]; 1 X0[1, 1]; 1 X0[2, 0]; 1 X0[2, 1]; 1 X0[2, 2]',
    'row 0: zero 10 X0[2, 1]',
    'PSDCON 0: semidefinite 1; 0; 8 x[0]; 7 x[0]; 9; 0',
  ]);
});

test.each([
  ['hello', "1: expected VER, which opens a CBF file, but found 'hello'. Correct the line."],
  ['VER|9', '2: expected a version from 1 to 3'],
  ['VER|1', '2: OBJSENSE is missing'],
  ['VER|1|OBJSENSE|UP', '4: expected MIN or MAX'],
  [`${HEAD}VER|1`, '5: VER appears twice'],
  [`${HEAD}VARS`, "5: 'VARS' is not a CBF keyword"],
  [`${HEAD}CHANGE`, '5: CHANGE starts another problem'],
  [`${HEAD}POWCONES`, '5: spca does not support power cones (POWCONES)'],
  [`${HEAD}PSDVARRANK1`, '5: spca does not support rank-one constraints'],
  [`${HEAD}VAR|3 1|EXP 3`, '7: spca does not support exponential cones (EXP)'],
  [`${HEAD}CON|3 1|@0:POW* 3`, '7: spca does not support power cones (@0:POW*)'],
  [`${HEAD}VAR|3 1|L 3`, '7: expected F, L+, L-, L=, Q or QR'],
  [`${HEAD}VAR|1 1|QR 1`, '7: expected a size of at least 2'],
  [`${HEAD}VAR|3 1|F 2`, "6: the cones' sizes sum to 2, not 3"],
  [`${HEAD}VAR|999999999 1|F 999999999`, '6: the declared sizes are too large'],
  [`${HEAD}PSDVAR|1|99999`, '7: the declared sizes are too large'],
  [`${HEAD}PSDCON|1|99999`, '7: the declared sizes are too large'],
  [`${HEAD}INT|1|0`, '7: a VAR index is given, but none is declared'],
  [`${HEAD}VAR|1 1|F 1|INT|999999999999|0`, "10: expected 'variable', but the file ends"],
  [`${HEAD}VAR|1 1|F 1|OBJACOORD|1|1 1`, '10: expected a VAR index from 0 to 0'],
  [`${HEAD}OBJBCOORD|0x10`, '6: expected a number'],
  [`${HEAD}OBJBCOORD|1e999`, '6: a number is beyond double precision'],
  [`${HEAD}PSDCON|1|2|DCOORD|1|0 2 0 1`, '10: expected a matrix index from 0 to 1'],
  [`${HEAD}PSDCON|1|2|DCOORD|2|0 1 0 1|0 0 1 1`, '11: this coefficient was already given on line 10'],
])('refuses %s', async (text, message) => {
  expect(await messageOf(read(text, 'cbf'))).toContain(`file:${message}`);
});
