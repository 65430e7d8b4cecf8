/** A {@code ConcurrentMap} of text keys and byte arrays. */
@NullMarked
package io.manyword.benchmarks.map;

import org.jspecify.annotations.NullMarked;
