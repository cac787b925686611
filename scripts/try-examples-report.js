// The results of try-examples as Markdown.

const LONGEST = 300;

function cellOf(results) {
  const failed = results.filter(({ failure }) => failure);
  if (results.length === 0) return 'not run';
  if (!results[0].example) return failed.length > 0 ? '**failed**' : 'ok';
  const score = `${results.length - failed.length}/${results.length}`;
  return failed.length > 0 ? `**${score}**` : score;
}

/** Each result has `triplet`, `stage`, and perhaps `example` and `failure`. */
export function reportOf(results, stages) {
  const rows = [...new Set(results.map(({ triplet }) => triplet))].map((triplet) => [
    triplet,
    ...stages.map((stage) => cellOf(results.filter((one) => one.triplet === triplet && one.stage === stage))),
  ]);
  const head = ['Triplet', ...stages];
  const table = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  const failures = results.flatMap(({ triplet, example, stage, failure }) => {
    const said = failure?.replace(/\s+/g, ' ').replaceAll('`', "'").slice(0, LONGEST);
    return failure ? [`- ${[triplet, example, stage].filter(Boolean).join(', ')}: \`${said}\``] : [];
  });
  return [...table, ...(failures.length > 0 ? ['', ...failures] : [])].join('\n');
}
