"""Runs the hg script once for each line of JSON on standard input, and answers with its exit code.

Python and hg's modules load once. Each run is a fork, so nothing of one command reaches the next.
"""
import gc
import importlib
import json
import os
import pkgutil
import signal
import sys
import time

PATIENCE_SECONDS = 30
script_path, *extensions = sys.argv[1:]


def load_modules():
    package = importlib.import_module('mercurial')
    names = [module.name for module in pkgutil.walk_packages(package.__path__, 'mercurial.', onerror=lambda name: None)]
    for name in names + ['hgext.' + name for name in extensions]:
        if '.cffi' in name or '.thirdparty' in name:
            continue
        try:
            importlib.import_module(name)
        except (ImportError, AttributeError, ValueError):
            # The module is for another system, or no extension has that name.
            continue


def encoding_variables_now():
    return {name: value for name, value in os.environ.items() if name.startswith('HGENCODING')}


def run(script, call):
    as_bytes = lambda text: text.encode('latin-1')
    for descriptor, path in enumerate(call['streams']):
        os.dup2(os.open(path, os.O_WRONLY | os.O_APPEND if descriptor else os.O_RDONLY), descriptor)
    os.chdir(as_bytes(call['cwd']))
    encoding_variables = encoding_variables_now()
    os.environb.clear()
    os.environb.update({as_bytes(name): as_bytes(value) for name, value in call['env'].items()})
    if encoding_variables_now() != encoding_variables:
        # hg read these as its modules loaded, so it must start afresh. Its clock then runs.
        os.execv(script_path, [as_bytes(word) for word in [script_path] + call['args']])
    time.tzset()
    time.time = lambda: float(call['now'])
    time.sleep = lambda seconds: None
    # hg has noted the command line as its modules loaded.
    sys.modules['mercurial.pycompat'].sysargv[:] = [as_bytes(word) for word in [script_path] + call['args']]
    signal.alarm(PATIENCE_SECONDS)
    try:
        exec(script, {'__name__': '__main__', '__file__': script_path})
    except SystemExit as ending:
        return ending.code or 0
    except BaseException:
        sys.excepthook(*sys.exc_info())
        return 1
    finally:
        sys.stdout.flush()
        sys.stderr.flush()
    return 0


def serve():
    with open(script_path) as file:
        script = compile(file.read(), script_path, 'exec')
    # Standard input itself stays unread, as its buffer would reach the commands.
    requests = os.fdopen(os.dup(0))
    load_modules()
    # Collecting garbage in a fork would copy the whole heap.
    gc.freeze()
    gc.disable()
    for line in requests:
        child = os.fork()
        if not child:
            os._exit(run(script, json.loads(line)))
        os.write(1, b'%d\n' % os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))


serve()
