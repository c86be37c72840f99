/** What builders call to bind arguments and outer values. */
export {};
