/** Queues, as the storage module sees them. */
@NullMarked
package io.manyword.kinds.queue;

import org.jspecify.annotations.NullMarked;
