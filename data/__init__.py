"""The planner's records and their files: readers, the store, exports and samples."""
