// Finds the programs that tests and benchmarks need. As root on Debian it installs those that are missing.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

export function findProgram(...names) {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  return names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find((file) => fs.existsSync(file));
}

export function findChromium() {
  return (
    process.env.HGWASM_CHROMIUM ?? findProgram('chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable')
  );
}

/**
 * The address bar's pop-ups cost a process in each window. Passing this list replaces Playwright's own, so it also has
 * those of Playwright's entries that keep the browser quiet.
 */
const UNWANTED_FEATURES =
  'WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,WebUIReloadButton,PreloadTopChromeWebUI,' +
  'AimEnabled,DestroyProfileOnBrowserClose,HttpsUpgrades,LensOverlay,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,' +
  'PaintHolding,PreconnectToSearch';

/** The tests' Chromium finds this name on loopback. A page there is not a secure context, as on an intranet. */
export const INSECURE_HOST = 'classroom.test';

/** Without a graphics card, emulating one would take more time than the tests. */
export const chromiumOptions = () => ({
  executablePath: findChromium(),
  args: [
    '--disable-gpu',
    '--disable-software-rasterizer',
    `--disable-features=${UNWANTED_FEATURES}`,
    `--host-resolver-rules=MAP ${INSECURE_HOST} 127.0.0.1`,
  ],
});

export const findFirefox = () => process.env.HGWASM_FIREFOX ?? findProgram('firefox-esr', 'firefox');

const UNPACKED_NGINX = path.resolve(import.meta.dirname, '../build/nginx');

export function findNginx() {
  return (
    findProgram('nginx') ?? ['/usr/sbin/nginx', `${UNPACKED_NGINX}/usr/sbin/nginx`].find((file) => fs.existsSync(file))
  );
}

/** Installing the package would start a public server, so it is only unpacked. */
function unpackNginx(options) {
  fs.mkdirSync(UNPACKED_NGINX, { recursive: true });
  execFileSync('sh', ['-ec', 'apt-get download -qq nginx; dpkg -x nginx_*.deb .; rm nginx_*.deb'], {
    ...options,
    cwd: UNPACKED_NGINX,
  });
}

export function ensurePrograms() {
  const found = {
    chromium: findChromium(),
    'firefox-esr': findFirefox(),
    mercurial: findProgram('hg'),
    zip: findProgram('zip'),
    unzip: findProgram('unzip'),
    bzip2: findProgram('bzip2'),
    nginx: findNginx(),
  };
  const missing = Object.keys(found).filter((name) => !found[name]);
  if (!missing.length) return;
  if (process.getuid?.() !== 0 || !fs.existsSync('/etc/debian_version')) {
    console.error(
      `These programs are missing: ${missing.join(', ')}. On Debian or Ubuntu:\n\n  sudo apt-get install ${missing.join(' ')}\n`,
    );
    if (missing.includes('chromium'))
      console.error('If Chromium or Chrome is installed but not on PATH, set HGWASM_CHROMIUM to its executable.');
    process.exit(1);
  }
  const options = { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } };
  execFileSync('apt-get', ['update', '-qq'], options);
  execFileSync(
    'apt-get',
    ['install', '-y', '-qq', '--no-install-recommends', ...missing.filter((name) => name !== 'nginx')],
    options,
  );
  if (missing.includes('nginx')) unpackNginx(options);
}

if (process.argv[1] === import.meta.filename) ensurePrograms();
