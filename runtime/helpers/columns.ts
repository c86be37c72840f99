/** What builders call to read and write columns. */
export {};
