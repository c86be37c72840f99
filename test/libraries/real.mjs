// The real libraries, in each major version that library/ stands for, and their global settings.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { root } from '../support/paths.mjs';

const require = createRequire(import.meta.url);

const versionOf = (name) => parseInt(require(join(root, 'node_modules', name, 'package.json')).version);

/**
 * A setting is a function that sets it, and gives a function that sets it back. `loud` names the settings under which our
 * version may have no answer, with what it must then say.
 */
function installed(library, name, api, more) {
  return { library, version: versionOf(name), api, settings: {}, loud: {}, ...more };
}

const assigning = (object, key, value) => () => {
  const before = object[key];
  object[key] = value;
  return () => (object[key] = before);
};

function dateFns(name) {
  const api = require(name);
  const defaults = (options) => () => {
    api.setDefaultOptions(options);
    return () => api.setDefaultOptions({ locale: undefined, weekStartsOn: undefined });
  };
  const locale = (code) => {
    const module = require(`${name}/locale/${code}`);
    return defaults({ locale: module[code] ?? module });
  };
  const settings = { 'weeks from Saturday': defaults({ weekStartsOn: 6 }), German: locale('de'), Hindi: locale('hi') };
  return installed('date-fns', name, api, { settings, called: (fn) => api[fn] });
}

function wrapper(library, whole, more) {
  const locale = (code) => () => {
    require(`${library}/locale/${code}`);
    whole.locale(code);
    return () => whole.locale('en');
  };
  const api = { ...whole, create: (value) => whole(value) };
  return installed(library, library, api, {
    called: () => whole,
    settings: {
      German: locale('de'),
      Arabic: locale('ar'),
      Libyan: locale('ar-ly'),
      Dutch: locale('nl'),
      ...more?.settings,
    },
    loud: { Arabic: /digits/, Libyan: /commas/, ...more?.loud },
  });
}

function dayjs() {
  const whole = require('dayjs');
  for (const plugin of ['utc', 'isSameOrBefore', 'isSameOrAfter', 'isToday', 'preParsePostFormat'])
    whole.extend(require(`dayjs/plugin/${plugin}`));
  return wrapper('dayjs', whole);
}

function moment() {
  const whole = require('moment-timezone');
  whole.suppressDeprecationWarnings = true;
  const inTokyo = () => {
    whole.tz.setDefault('Asia/Tokyo');
    return () => whole.tz.setDefault();
  };
  return wrapper('moment', whole, { settings: { Tokyo: inTokyo }, loud: { Tokyo: /default zone/ } });
}

function luxon(name) {
  const api = require(name);
  const set = (key, value) => assigning(api.Settings, key, value);
  return installed('luxon', name, api, {
    called: () => api.DateTime,
    settings: {
      UTC: set('defaultZone', 'utc'),
      "the system's zone by name": () => set('defaultZone', process.env.TZ)(),
      Tokyo: set('defaultZone', 'Asia/Tokyo'),
      German: set('defaultLocale', 'de'),
      Egyptian: set('defaultLocale', 'ar-EG'),
      Buddhist: set('defaultOutputCalendar', 'buddhist'),
    },
    loud: { Tokyo: /default zone/, Egyptian: /digits/, Buddhist: /calendar/ },
  });
}

export const libraries = [
  ...['date-fns-2', 'date-fns-3', 'date-fns'].map(dateFns),
  dayjs(),
  moment(),
  ...['luxon-2', 'luxon'].map(luxon),
  installed('lodash', 'lodash', require('lodash'), { called: () => undefined }),
];
