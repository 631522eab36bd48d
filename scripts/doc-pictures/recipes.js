// Builds the recipes from the code blocks of docs/recipes.md, so that a picture cannot differ from its recipe.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gifbuild, makeFolder, REPOSITORY, runNode, savePicture, startProject } from './workspace.js';

/** A recipe's first line is a comment that names its file. */
export function readRecipes() {
  const page = readFileSync(join(REPOSITORY, 'docs/recipes.md'), 'utf8');
  return [...page.matchAll(/^```(?:toml|js)\r?\n(.*?)^```/gms)].map(([, text]) => {
    const [, file, name] = text.match(/^(?:#|\/\/) ((?:sources\/)?([\w-]+)\.\w+)/);
    return { name, file, text };
  });
}

/** Gives the GIF's bytes. It throws if the build fails or warns. */
export function buildRecipe(root, { name, file, text }) {
  writeFileSync(join(root, file), text);
  const isSpec = file.endsWith('.toml');
  if (isSpec) gifbuild(root, 'build', name);
  else runNode(root, file);
  return readFileSync(join(root, isSpec ? 'output' : '.', `${name}.gif`));
}

export function makePictures() {
  const root = startProject(makeFolder());
  for (const recipe of readRecipes()) savePicture(`recipes/${recipe.name}.gif`, buildRecipe(root, recipe));
}
