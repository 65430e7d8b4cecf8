/** A bounded queue of small messages in a mapped file. */
@NullMarked
package io.manyword.benchmarks.queue;

import org.jspecify.annotations.NullMarked;
