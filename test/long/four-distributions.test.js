import { testSeveralTriplets } from '../support/several-triplets.js';

testSeveralTriplets('ubuntu', 'fedora', 'arch');
