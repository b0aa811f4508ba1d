import { testTutorial } from './tutorial.js';

testTutorial('docs/tutorial.md');
