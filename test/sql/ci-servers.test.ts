import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { root } from '../support/calls.ts';
import { needs } from '../support/tools.ts';

/** Runs the script with no PATH, and with functions in place of the programs, so that no real server is touched. */
function start(context, state, env = {}) {
  needs(context, '/bin/bash');
  const script = `set -euo pipefail; PATH=; up=; test_db=yes; open=yes; starts=yes; ${state}
    id() { echo 0; }; sleep() { :; }; install() { :; }; ls() { :; }; sort() { :; }; tail() { echo 15; }
    begin() { echo "start $1"; [ -z "$starts" ] || up+=" $1"; }
    pg_ctlcluster() { begin postgres; }; start-stop-daemon() { begin mariadb; }; redis-server() { begin redis; }
    pg_isready() { [[ $up = *postgres* ]]; }; mariadb-admin() { [[ $up = *mariadb* ]]; }
    redis-cli() { [[ $up = *redis* ]] && echo PONG; }; mariadb() { [[ -n $open || $1 = -e ]]; }
    psql() { [[ -n $test_db && -n $open ]]; }
    source "$0"
    as_postgres() { case "$2" in select*) echo $test_db;; *) echo "$2"; test_db=yes;; esac; }
    start_servers; echo $TEST_POSTGRES_URL $TEST_MYSQL_URL $TEST_REDIS_URL`;
  const { status, stdout, stderr } = spawnSync('/bin/bash', ['--norc', '-c', script, root('.ci/servers')], {
    env,
    encoding: 'utf8',
  });
  return { status, stderr, lines: stdout.trim().split('\n') };
}

const USUAL = 'postgres://root@127.0.0.1:5432/test mysql://root@127.0.0.1:3306/test redis://127.0.0.1:6379';
const ALL_UP = 'up="postgres mariadb redis"';

test('only servers that have stopped are started, and a missing database is made', (context) => {
  expect(start(context, ALL_UP).lines).toEqual([USUAL]);
  expect(start(context, 'up=mariadb; test_db=').lines).toEqual([
    'start postgres',
    'create database test',
    'start redis',
    USUAL,
  ]);
});

test('servers that the environment names are left alone', (context) => {
  expect(start(context, '', { TEST_POSTGRES_URL: 'a', TEST_MYSQL_URL: 'b', TEST_REDIS_URL: 'c' }).lines).toEqual([
    'a b c',
  ]);
});

test('a new installation gets an account for the tests', (context) => {
  expect(start(context, `${ALL_UP}; open=`).lines.at(-1)).toBe(USUAL.replaceAll('root', 'tallypress:tallypress'));
});

test('a server that never answers fails the run', (context) => {
  expect(start(context, 'starts=')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('postgres did not answer'),
  });
});
