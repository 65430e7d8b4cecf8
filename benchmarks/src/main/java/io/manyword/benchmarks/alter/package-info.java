/** Changing the layout of a large table beside a writer. */
@NullMarked
package io.manyword.benchmarks.alter;

import org.jspecify.annotations.NullMarked;
