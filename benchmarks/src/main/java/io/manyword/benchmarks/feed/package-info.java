/** Passing each commit to a consumer, beside a persisted queue. */
@NullMarked
package io.manyword.benchmarks.feed;

import org.jspecify.annotations.NullMarked;
