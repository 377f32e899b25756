/** What `hg config` puts in a file that it creates. Lines and sections lie where they do in `hg`, for those who append. */

const FOR_REPOSITORY = `# Settings for this repository alone. See 'hg help config'.
[paths]
# Short names for other repositories.
# pull and push use "default" unless they are given another.
#
# default = https://example.org/project
# default:pushurl = https://example.org/my-copy
# nearby = ../project-stable
# archive = ../project.hg

[ui]
# Who makes the changes here, if that differs from your own settings.
# username = Your Name <you@example.org>
`;

const FOR_USER = `# Your settings for all repositories. See 'hg help config'.
[ui]
# Who makes your changes, written as in:
# username = Your Name <you@example.org>
username =

# Newer defaults, such as Git's format for diffs.
# 'hg config --source' lists what they change.
# Scripts should set HGPLAIN, which leaves them out.
# tweakdefaults = yes

# A terminal gets colours unless you turn them off.
# The [color] section chooses them.
# color = never

# The program in which you write descriptions.
# HGEDITOR outweighs it.
# editor = nano

[extensions]
# A name on a line of its own turns an extension on.
# 'hg help extensions' lists them all.
#
# rebase =
# histedit =
# mq =
`;

const FOR_SYSTEM = `# Settings for all users of this machine. See 'hg help config'.
[ui]
# color = never

[extensions]
# rebase =
`;

export function newSettingsFile(place: string): string {
  if (place === 'global') return FOR_SYSTEM;
  return place === 'local' ? FOR_REPOSITORY : FOR_USER;
}
