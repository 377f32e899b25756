/** The version of Mercurial whose behaviour hgwasm follows. Scripts and mail filters read it. */
export const MERCURIAL_VERSION = '6.3.2';
