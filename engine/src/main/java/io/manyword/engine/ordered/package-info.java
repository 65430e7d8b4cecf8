/** A B+-tree of fixed-width keys, kept in transactional rows. */
@NullMarked
package io.manyword.engine.ordered;

import org.jspecify.annotations.NullMarked;
