shadelab_module(studies USES core scene io technique render cpu measure report)
