import { expect, it } from 'vitest';
import { patternOf, testTutorial } from './tutorial.js';

testTutorial('docs/tutorial-models.md');

it('holds an output to all that a page shows', () => {
  const pattern = patternOf('objective 2.5\n...\nstatus optimal\n');
  expect('objective 2.5\ngap 0\nstatus optimal\n').toMatch(pattern);
  for (const output of ['objective 2.55\nstatus optimal\n', 'note\nobjective 2.5\nstatus optimal\n'])
    expect(output).not.toMatch(pattern);
});
