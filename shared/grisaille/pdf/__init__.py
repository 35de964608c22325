"""PDF in, gray PDF out, on pikepdf and PDFium.

`survey` lists each page's objects, and `grounds` what its text stands on. `figures` groups the objects, and `choosing`
returns a plan for their grays. `writing` writes that in, and `verification` holds the result against the original.
"""
