import { expect, test } from 'vitest';
import { Authorizer, chooseChallenge, parseChallenges } from './challenges';

const REQUEST = { url: 'http://www.example.org/dir/index.html', method: 'GET', headers: {} };
const MUFASA = { user: 'Mufasa', password: 'Circle of Life' };
const OPAQUE = 'FQhe/qaU925kfnzjCev0ciny7QMkPqMAFRtzCUYo5tdS';

/** From section 3.9.1 of RFC 7616. */
const digestChallenge = (algorithm) =>
  `Digest realm="http-auth@example.org", qop="auth, auth-int", algorithm=${algorithm}, ` +
  `nonce="7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v", opaque="${OPAQUE}"`;
const clientNonce = () => 'f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ';

const choose = (header) => chooseChallenge(parseChallenges(header));
const fieldsOf = (header) => Object.fromEntries(parseChallenges(header)[0].parameters);

test('a header may hold several challenges, as in section 4.1 of RFC 7235', () => {
  const header = 'Newauth realm="apps", type=1, title="Login to \\"apps\\"", Basic realm="simple"';
  expect(parseChallenges(header).map(({ scheme, parameters }) => [scheme, Object.fromEntries(parameters)])).toEqual([
    ['Newauth', { realm: 'apps', type: '1', title: 'Login to "apps"' }],
    ['Basic', { realm: 'simple' }],
  ]);
});

test('Basic gives the header of section 2 of RFC 7617', async () => {
  const authorizer = new Authorizer(choose('Basic realm="WallyWorld"'), { user: 'Aladdin', password: 'open sesame' });
  expect(await authorizer.headerFor(REQUEST)).toBe('Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==');
});

test.each([
  ['MD5', '8ca523f5e9506fed4657c9700eebdbec'],
  ['SHA-256', '753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1'],
])('Digest with %s gives the response of RFC 7616, and counts its requests', async (algorithm, response) => {
  const authorizer = new Authorizer(choose(digestChallenge(algorithm)), MUFASA, clientNonce);
  expect(fieldsOf(await authorizer.headerFor(REQUEST))).toMatchObject({
    response,
    algorithm,
    username: 'Mufasa',
    uri: '/dir/index.html',
    qop: 'auth',
    nc: '00000001',
    opaque: OPAQUE,
  });
  expect(fieldsOf(await authorizer.headerFor(REQUEST)).nc).toBe('00000002');
});

test('the strongest challenge is chosen, wherever it stands', () => {
  const header = `Basic realm="r", ${digestChallenge('MD5')}, ${digestChallenge('SHA-256')}`;
  expect(choose(header).parameters.get('algorithm')).toBe('SHA-256');
});

test.each([
  'Negotiate',
  'Digest realm="no nonce"',
  'Digest nonce="n", algorithm=MD4',
  'Digest nonce="n", qop="auth-conf"',
])('%s cannot be answered', (header) => {
  expect(choose(header)).toBeUndefined();
});
