/** Deciding whether a store's file can be trusted. */
@NullMarked
package io.manyword.storage.state;

import org.jspecify.annotations.NullMarked;
