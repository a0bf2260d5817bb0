import { Report } from 'tallypress';

export default new Report({ name: 'spare', data: () => [{ n: 1 }], save: 'spare.csv' });
