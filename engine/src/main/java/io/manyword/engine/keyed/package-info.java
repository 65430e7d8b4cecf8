/** The hash index of a keyed table, kept in transactional rows. */
@NullMarked
package io.manyword.engine.keyed;

import org.jspecify.annotations.NullMarked;
