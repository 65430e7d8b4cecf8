/** A bounded queue, kept in transactional rows. */
@NullMarked
package io.manyword.engine.queue;

import org.jspecify.annotations.NullMarked;
