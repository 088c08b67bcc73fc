"""Parts that several pages share: cards, lists, paging, maps and the timeline."""
