"""The public functions, a module for each topic. Each imports late, so that `import seisviz` is quick."""
