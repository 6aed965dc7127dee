// Code that the compiler never sees.
export const read = (array, key) => array[key];
export const write = (array, key, value) => (array[key] = value);
export const doubled = (array) => Array.prototype.map.call(array, (item) => item * 2);
export const visit = (collection) => collection.forEach(() => {});
