import { expect, test } from 'vitest';
import { githubWorkflow } from '../../src/authoring/init/workflow.ts';
import { specLoader } from '../support/spec.ts';

const schedule = (workflow) =>
  /schedule:\n([\s\S]*?)\n {2}\w/
    .exec(workflow)[1]
    .split('\n')
    .map((line) => line.trim());

test('runs just after each default slot', () => {
  expect(schedule(githubWorkflow(specLoader().site))).toEqual([
    "- cron: '7 7 * * *'",
    "- cron: '7 15 * * *'",
  ]);
});

test("follows a site's own slots and time zone", () => {
  const workflow = githubWorkflow({ timezone: 'Europe/London', slots: [{ hour: 23, minute: 55 }] });
  expect(schedule(workflow)).toEqual(["- cron: '2 0 * * *'", "timezone: 'Europe/London'"]);
});
