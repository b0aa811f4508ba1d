import { expect, test } from 'vitest';
import { listing, messageOf, read } from './support.js';

test('reads every section', async () => {
  const text = `\uFEFF\\ note\r|MINIMIZE cost: x + 2 x + 3 - 1e-13y + 4 \\ note|Subject To| a: x + y + 3 =< 5| -1 <= x|   - y <= 2
    end: 2.5e1 inflow + nancy = 0| 0 >= -1| z[1] - b > -inf|Lazy Constraints| late: b + x - x >= 1|Bounds| x free
    -inf <= y <= 4| 2 >= inflow| nancy = 3| z[1] <= 1| z[1] <= 1e30| b >= 1|General| y|Binary| b|semi|End`;
  expect(listing(await read(text, 'lp'))).toEqual([
    'minimize, as max -3 x + 1e-13 y + -7',
    'x in -Infinity..Infinity',
    'integer y in -Infinity..4',
    'inflow in 0..2',
    'nancy in 3..3',
    'z[1] in 0..Infinity',
    'integer b in 1..1',
    'a: nonnegative -1 x + -1 y + 2',
    'row 2: nonnegative 1 x + -1 y + 1',
    'row 2: nonnegative -1 x + 1 y + 2',
    'end: zero 25 inflow + 1 nancy',
    'row 4: nonnegative 1',
    'late: nonnegative 1 b + -1',
  ]);
});

const HEAD = 'max x|st|';

test.each([
  ['', '1: expected Maximize or Minimize, but the file ends'],
  ['hello world', "1: expected Maximize or Minimize, but found 'hello'"],
  ['max x|subjekt to', '2: expected +, - or Subject To'],
  ['max x + bounds', "1: 'bounds' is a keyword"],
  [`${HEAD}x <= 1`, '3: expected End, but the file ends'],
  [`${HEAD}end|x <= 1`, '4: expected nothing after End'],
  [`${HEAD}min x|end`, '3: this is a second objective'],
  [`${HEAD}x y <= 1`, "3: expected +, -, <=, >= or =, but found 'y'"],
  [`${HEAD}x + <= 1`, '3: expected a variable'],
  [`${HEAD}x <= y`, '3: expected a number'],
  [`${HEAD}x <= 2 y`, '3: expected the end of the line'],
  [`${HEAD}1 <= x >= 2`, '3: the two comparisons do not form a range'],
  [`${HEAD}x >= inf`, '3: no number can meet this infinite limit'],
  [`${HEAD}2 * x <= 1`, "3: '*' has no meaning here"],
  [`${HEAD}1e308 x + 1e308 x <= 1`, '3: a number is beyond double precision'],
  [`${HEAD}bounds|x|end`, "5: expected <=, >=, = or 'free'"],
  [`${HEAD}general|binarys|x|end`, "4: 'binarys' is neither a heading nor a variable"],
  [`${HEAD}[ x^2 ] <= 1`, '3: spca does not support quadratic terms'],
  [`${HEAD}b = 1 -> x <= 1`, '3: spca does not support indicator constraints'],
  [`${HEAD}semi-continuous|x|end`, '3: spca does not support semi-continuous variables'],
  [`${HEAD}sos|s: S1:: x:1|end`, '4: spca does not support special ordered sets'],
  [
    `${HEAD}General Constraints|y = ABS ( x )|end`,
    "3: spca does not support the section 'General Constraints'",
  ],
])('refuses %s', async (text, message) => {
  expect(await messageOf(read(text, 'lp'))).toContain(`file:${message}`);
});
