import { expect, test } from 'vitest';
import { listing, messageOf, read } from './support.js';

test('reads comments, punctuation, both kinds of block and integers', async () => {
  const text = `"title|* note|2 = mDIM|2 blocks|(3, -3)= sizes|{+1.5,|-2D0}|0 1 1 1 -4|1 1 1 3 5 * remark|2 1 2 2 6
    2,1,3,2,7|1 2 1 1 1|0 2 1 1 2|1 2 2 2 -1|0 2 2 2 -2|2 2 3 3 1|*INTEGER|*2|* the end`;
  expect(listing(await read(text, 'dat-s'))).toEqual([
    'minimize, as max -1.5 x[1] + 2 x[2]',
    'x[1] in -Infinity..Infinity',
    'integer x[2] in -Infinity..Infinity',
    'block 1: semidefinite 4; 0; 6 x[2]; 5 x[1]; 7 x[2]; 0',
    'block 2, row 1: zero 1 x[1] + -2',
    'block 2, row 3: nonnegative 1 x[2]',
  ]);
});

test('takes the sense and the constant from the comment', async () => {
  const program = await read('* spca: maximize 3 - objective|1|1|1|2', 'dat-s');
  expect(listing(program)[0]).toBe('maximize, as max -2 x[1] + 3');
});

const HEAD = '1|2|2 -2|1|';

test.each([
  ['hello', '1: expected the number of variables'],
  ['0', '1: expected a count of at least 1'],
  ['1|1|2 2', '3: expected the size of each block'],
  ['1|1|0', '3: expected a block size of at least 1'],
  ['1|1|99999', '3: the declared sizes are too large'],
  ['1|1|-999999999', '3: the declared sizes are too large'],
  ['999999|1|1|1', '4: expected the cost of each variable, 999999 in all, but the file ends'],
  ['2|1|1|1|1 1 1 1 1', '5: expected the cost of each variable, 2 in all'],
  [`${HEAD}1 1 1 1`, "5: expected 'matrix block row column value'"],
  [`${HEAD}2 1 1 1 1`, '5: expected a matrix number from 0 to 1'],
  [`${HEAD}1 3 1 1 1`, '5: expected a block number from 1 to 2'],
  [`${HEAD}1 1 3 1 1`, '5: expected a row from 1 to 2'],
  [`${HEAD}1 2 1 2 1`, '5: this entry is off the diagonal'],
  [`${HEAD}1 1 1 2 1|1 1 2 1 1`, '6: this coefficient was already given on line 5'],
  [`${HEAD}*INTEGER|*2`, '6: expected one variable number from 1 to 1'],
  [`${HEAD}*INTEGER 1`, '5: expected *INTEGER alone'],
  [`${HEAD}*RANK1|*1`, '5: spca does not support rank-one constraints'],
  [`${HEAD}* spca: maximize`, '5: expected a comment such as'],
  [`${HEAD}* spca: maximize 0 + objective`, "5: this comment contradicts the file's sense"],
])('refuses %s', async (text, message) => {
  expect(await messageOf(read(text, 'dat-s'))).toContain(`file:${message}`);
});
