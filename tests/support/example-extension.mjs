export default {
  summary: 'count words',
  commands: {
    stamp: {
      summary: 'tag the longest description',
      options: { dryRun: { kind: 'flag', short: 'n', help: 'only show it' } },
      run({ args, options, repo, write, run }) {
        if (!args.length) throw new Error('name the tag');
        const [longest] = repo.log({}).items.toSorted((a, b) => b.description.length - a.description.length);
        write(`chose ${longest.rev}\n`);
        return options.dryRun ? 0 : run(['tag', '--local', '-r', longest.node, args[0]]);
      },
    },
  },
  revsetPredicates: {
    words: {
      summary: 'Has that many words.',
      test: ({ description }, [count]) => description.split(' ').length === +count,
    },
  },
  templateKeywords: {
    words: { summary: 'The words of the description.', value: ({ description }) => description.split(' ') },
  },
};
