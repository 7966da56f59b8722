export { Acl, type Assertion, type Question } from './acl.js';
