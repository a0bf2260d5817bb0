import { Option } from 'commander';

export const logOption = () =>
  new Option('--log <style>', 'lines of text or of JSON').choices(['plain', 'json']).default('plain');
