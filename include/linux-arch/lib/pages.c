/* Pages: blocks of the machine's heap, with a struct page for each of its first 64 MB. */
#include <linux/mm.h>

#define PAGE_COUNT 16384

static struct page pages[PAGE_COUNT];

SNARL_LIB struct page *mem_map;

__attribute__((__constructor__(101))) static void map_pages(void)
{
	mem_map = RELOC_HIDE(&pages[0], -virt_to_pfn(snarl_alloc(1, 0, 0)) * sizeof(struct page));
}

SNARL_LIB struct page *__alloc_pages(gfp_t flags, unsigned int order, int node, nodemask_t *nodes)
{
	unsigned long block = __get_free_pages(flags, order);
	struct page *page = virt_to_page((void *)block);

	if (!block || page + (1 << order) > pages + PAGE_COUNT) {
		free_pages(block, order);
		return NULL;
	}
	/* The block's last owner may have left anything here, and nothing orders this CPU after it. */
	snarl_acquire(page);
	memset(page, 0, sizeof(*page));
	set_page_count(page, 1);
	return page;
}

SNARL_LIB void __folio_put(struct folio *folio)
{
	snarl_release(&folio->page);
	free_pages((unsigned long)folio_address(folio), 0);
}

SNARL_LIB void __free_pages(struct page *page, unsigned int order)
{
	put_page(page);
}
