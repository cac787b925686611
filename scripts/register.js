// For `node --import`: lets tests import the source as the bundle does, with TypeScript compiled and scripts as text.
import { register } from 'node:module';

process.setSourceMapsEnabled(true);
register('./source-loader.js', import.meta.url);
