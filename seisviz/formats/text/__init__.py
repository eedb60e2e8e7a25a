"""Text as people and programs write it: encodings, numbers, tables, headings and header statements."""
