/**
 * The shared memory of views: who has one open, and the old values that writers save for each.
 *
 * <p>A view holds a <em>place</em> in the {@link io.manyword.engine.views.ViewTable}. Each place has a pool of
 * <em>chunks</em>, which its later views use again. A writer holds one chunk of the pool at a time and appends records
 * to it. Nobody else can claim a chunk while it is held, so a writer that wakes after its view has ended spoils
 * nothing. Writers share no index: the viewer builds one of its own from the records.
 */
@NullMarked
package io.manyword.engine.views;

import org.jspecify.annotations.NullMarked;
